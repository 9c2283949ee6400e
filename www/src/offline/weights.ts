// The page's policy allows it no other host. Its service worker fetches this one file for it, and passes on nothing
// of the request but where in the file to start.

export const MODEL_PAGE = 'https://huggingface.co/amazon/chronos-2';
export const WEIGHTS_URL = `${MODEL_PAGE}/resolve/main/model.safetensors`;
export const RELAY_FOLDER = 'chronos-2/';
export const RELAY_FILE = `${RELAY_FOLDER}model.safetensors`;

export function relayWeights({ headers: asked }: Request): Promise<Response> {
  const [range] = /^bytes=\d{1,9}-$/.exec(asked.get('range') ?? '') ?? [];
  const headers = range ? { range } : undefined;
  return fetch(WEIGHTS_URL, { headers, cache: 'no-store', credentials: 'omit', referrerPolicy: 'no-referrer' }).then(
    // A response that still has its own URL would be held to the page's policy.
    (response) => new Response(response.body, response),
  );
}

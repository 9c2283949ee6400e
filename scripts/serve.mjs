// usage: node scripts/serve.mjs FOLDER PORT. Takes a free port if that one is in use.
import { serve } from '../tests/support/server.mjs';

const [folder, port] = process.argv.slice(2);
const { url } = await serve(folder, { port: Number(port) }).catch((error) => {
  if (error.code !== 'EADDRINUSE') throw error;
  return serve(folder);
});
console.log(`\n    Open ${url}\n`);

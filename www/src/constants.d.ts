// Values that the build writes into the bundles.

declare const SAMPLES: {
  title: string;
  description: string;
  credit: string;
  preview: number[];
  csv: string;
  unit?: string;
  read?: import('scoregrad-wasm').ReadOptions;
}[];

/** In the hosted page. */
declare const ASSETS_FOLDER: string;
declare const SINGLE_FILE: string;

/** In the service worker. Files are named relative to it. */
declare const RELEASE: {
  version: string;
  precached: string[];
  onDemand: string[];
  holidays: { folder: string; pack: string };
};

/** In the single file. */
declare const WORKER_SCRIPT: string;
declare const WASM_GZIP_BASE64: string;
declare const HOLIDAYS_GZIP_BASE64: string;

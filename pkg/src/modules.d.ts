// Modules that scripts/bundle.mjs writes, from whichever wasm modules are in pkg/wasm.

declare module '#modules' {
  export const BUILT_MODULES: import('./protocol.js').ModuleName[];
  /** Of each built module, and of its worker script. Bundlers copy a file only when its URL is spelt out. */
  export const ASSET_URLS: Record<string, () => URL>;
}

/** wasm-bindgen's glue for each module that this worker script can run. */
declare module '#engines' {
  export const ENGINES: Record<string, { initSync(source: { module: WebAssembly.Module }): unknown }>;
}

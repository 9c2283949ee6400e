/** wasm-bindgen's glue for one of the two modules. scripts/bundle.mjs chooses which. */
declare module '#engine' {
  export function initSync(source: { module: WebAssembly.Module }): unknown;
}

// The kernel's worker loads this in place of pyodide.js.
self.loadPyodide = async (options) => {
  importScripts(`${options.indexURL}pyodide.js`); // This replaces self.loadPyodide.

  const plainFetch = self.fetch.bind(self);
  self.fetch = async (address, request) => {
    // Ask the host whether a cached file is current, or an old library would meet new lessons.
    const checked = { ...request, cache: "no-cache" };
    if (!String(address).endsWith(".asm.wasm")) return plainFetch(address, checked);
    const packed = await plainFetch(`${address}.packed`, checked);
    const headers = { "Content-Type": "application/wasm" };
    return new Response(packed.body.pipeThrough(new DecompressionStream("gzip")), { headers });
  };

  const pyodide = await self.loadPyodide(options);
  pyodide.pyimport("kernel_setup").set_up(options.indexURL);
  return pyodide;
};

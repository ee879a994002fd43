/** An embedded payload, which is gzip and then base64, as a stream of its own bytes. */
export function unpacked(base64: string, type = "application/zip"): Response {
  const bytes =
    typeof Uint8Array.fromBase64 === "function" ? Uint8Array.fromBase64(base64) : decoded(base64);
  // Not by way of a Blob: in a worker on file://, WebKit never delivers a Blob's stream.
  const stream = new Response(bytes).body?.pipeThrough(new DecompressionStream("gzip"));
  return new Response(stream, { headers: { "Content-Type": type } });
}

function decoded(base64: string): Uint8Array<ArrayBuffer> {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index);
  return bytes;
}

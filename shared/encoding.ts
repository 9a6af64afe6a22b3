/** The encoding that a text's first bytes show: by a byte-order mark or, for UTF-16, by their zeros. */
export function markedEncoding(bytes: Uint8Array): string | undefined {
  if (bytes[0] === 0xef && bytes[1] === 0xbb) return 'utf-8';
  if ((bytes[0] === 0xff && bytes[1] === 0xfe) || (bytes[0] !== 0 && bytes[1] === 0)) return 'utf-16le';
  return (bytes[0] === 0xfe && bytes[1] === 0xff) || bytes[0] === 0 ? 'utf-16be' : undefined;
}

/** For unmarked bytes that are not valid UTF-8: UTF-8 after all if the faults are few, or else Windows' code page. */
export function likelyEncoding(bytes: Buffer): 'utf-8' | 'windows-1252' {
  const asUtf8 = bytes.toString();
  const [sound, faulty] = [/[\u0080-\uFFFC]/g, /\uFFFD/g].map((pattern) => asUtf8.match(pattern)?.length ?? 0);
  return sound > 2 * faulty ? 'utf-8' : 'windows-1252';
}

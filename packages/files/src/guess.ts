// An entry point of its own, because the detector is large and reading a model must not load it.
import { legacyHookDecode } from "@exodus/bytes/encoding-lite.js";
import { chardet } from "jschardet";

const includeEncodings = ["utf-8", "utf-16-le", "utf-16-be", "cp1252"];

/** Text that states no encoding, such as labels or a track's name: UTF-8, UTF-16 or Windows-1252. */
export function guessText(bytes: Uint8Array): string {
  const { encoding } = chardet.detect(bytes, { includeEncodings, maxBytes: bytes.length + 1 });
  // The detector spells "utf-16le" with a second hyphen.
  return legacyHookDecode(bytes, encoding?.replace("16-", "16"));
}

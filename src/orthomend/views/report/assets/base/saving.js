// Handing files to the reader.

const LONGEST_PART = 70; // of a file's name, of which systems allow 255 bytes

function checksum(text) {
  return [...text].reduce((hash, letter) => (Math.imul(hash, 31) + letter.codePointAt(0)) >>> 0, 0).toString(36);
}

/** Joins parts into a name that any system takes. Parts that differ never give the same name. */
function fileName(...parts) {
  return parts
    .filter(Boolean)
    .map((part) => {
      const safe = part.replace(/[^\w.-]+/g, "_").slice(0, LONGEST_PART);
      return safe === part ? part : `${safe}_${checksum(part)}`;
    })
    .join("-");
}

function saveFile(name, type, text) {
  const href = URL.createObjectURL(new Blob([text], { type }));
  html("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

/** Keeps a spreadsheet from taking a description for a formula or a quotation, as the run's tables do. */
const asPlainText = (text) => text.replaceAll('"', "''").replace(/^[=+@-]/, "'$&");

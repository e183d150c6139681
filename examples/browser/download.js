import { writeVectors } from 'taskfront';

let lastUrl;

/** Saves the vectors as a Matrix Market array, which is what the library writes to a stream. */
export async function downloadVectors(vectors, fileName) {
  const parts = [];
  // A Blob copies the chunk, whose memory the writer may use again.
  await writeVectors(new WritableStream({ write: (chunk) => void parts.push(new Blob([chunk])) }), vectors);
  // Nothing tells when a download is over, so its URL lasts until the next one.
  if (lastUrl) URL.revokeObjectURL(lastUrl);
  lastUrl = URL.createObjectURL(new Blob(parts, { type: 'application/octet-stream' }));
  Object.assign(document.createElement('a'), { href: lastUrl, download: fileName }).click();
}

// A video's frames in a second. Browsers do not tell it, so it is read from the file.

/** Of a WebM file, only so much is read. */
const WEBM_SAMPLE_BYTES = 32 << 20;

const readBytes = async blob => new DataView(await blob.arrayBuffer());

/** The content of each box of this type among those that make up `blob`. */
async function mp4Boxes(blob, type) {
  const found = [];
  for (let at = 0; at + 8 <= blob.size;) {
    const header = await readBytes(blob.slice(at, at + 16));
    const isLong = header.getUint32(0) === 1;
    const size = isLong ? Number(header.getBigUint64(8)) : header.getUint32(0) || blob.size - at;
    if (size < 8) break;
    if (String.fromCharCode(...new Uint8Array(header.buffer, 4, 4)) === type)
      found.push(blob.slice(at + (isLong ? 16 : 8), at + size));
    at += size;
  }
  return found;
}

async function mp4FrameRate(file) {
  const first = async (blob, ...path) => {
    for (const type of path) [blob] = await mp4Boxes(blob, type);
    return blob;
  };
  for (const track of await mp4Boxes(await first(file, 'moov'), 'trak')) {
    const media = await first(track, 'mdia');
    if (await (await first(media, 'hdlr')).slice(8, 12).text() !== 'vide') continue;
    const header = await readBytes(await first(media, 'mdhd'));
    const ticksInSecond = header.getUint32(header.getUint8(0) === 1 ? 20 : 12);
    // Runs of frames that last equally long.
    const runs = await readBytes(await first(media, 'minf', 'stbl', 'stts'));
    let [frames, ticks] = [0, 0];
    for (let at = 8; at + 8 <= runs.byteLength; at += 8) {
      frames += runs.getUint32(at);
      ticks += runs.getUint32(at) * runs.getUint32(at + 4);
    }
    return frames * ticksInSecond / ticks;
  }
}

const EBML = {
  // Segment, Info, Tracks, TrackEntry, Cluster and BlockGroup.
  parents: [0x18538067, 0x1549a966, 0x1654ae6b, 0xae, 0x1f43b675, 0xa0],
  blocks: [0xa3, 0xa1],
  timestampScale: 0x2ad7b1,
  trackNumber: 0xd7,
  trackType: 0x83,
  clusterTimestamp: 0xe7,
};

/** The times of the video's frames, in seconds, and the step to which they are rounded. */
function webmFrameTimes(bytes) {
  let at = 0;
  const integer = (length, value = 0) => {
    while (length-- > 0) value = 256 * value + bytes.getUint8(at++);
    return value;
  };
  // The leading zeros of an id or a size count its further bytes.
  const further = () => Math.clz32(bytes.getUint8(at)) - 24;
  const variable = (length = further()) => integer(length, integer(1) & 0x7f >> length);
  const times = [];
  let step = 1e-3, number, video, cluster;
  while (at + 16 < bytes.byteLength) {
    const [id, size] = [integer(further() + 1), variable()];
    if (EBML.parents.includes(id)) continue;
    const end = at + size;
    if (end > bytes.byteLength) break;
    if (id === EBML.timestampScale) step = integer(size) / 1e9;
    if (id === EBML.trackNumber) number = integer(size);
    if (id === EBML.trackType && integer(size) === 1) video ??= number;
    if (id === EBML.clusterTimestamp) cluster = integer(size);
    if (EBML.blocks.includes(id) && variable() === video)
      times.push((cluster + bytes.getInt16(at)) * step);
    at = end;
  }
  return {times: [...new Set(times)].sort(d3.ascending), step};
}

async function webmFrameRate(file) {
  const {times, step} = webmFrameTimes(await readBytes(file.slice(0, WEBM_SAMPLE_BYTES)));
  // Frames are stored out of order, so a sample may lack some just before its last.
  if (file.size > WEBM_SAMPLE_BYTES) times.splice(-16);
  const [frames, span] = [times.length - 1, times.at(-1) - times[0]];
  const whole = Math.round(frames / span);
  return [whole, whole / 1.001].find(rate => Math.abs(frames / rate - span) <= step) ??
      frames / span;
}

/** Undefined if the file does not say. */
async function frameRateOf(file) {
  const isWebm = (await readBytes(file.slice(0, 4))).getUint32(0) === 0x1a45dfa3;
  const rate = await (isWebm ? webmFrameRate : mp4FrameRate)(file).catch(() => NaN);
  return rate > 0 && rate < Infinity ? rate : undefined;
}

// The window and its tracks, ready to draw. The input is written by page_data.cc.

const TRACK_COLOURS = [
  '#1f6fd0', '#e8770e', '#1e9b4b', '#8a4fd1', '#0aa3b5', '#d6409f', '#8c6d1f', '#3b3fa6', '#7da312',
  '#a8433a', '#0b6e5f', '#c79a00'
];
const SENSOR_COLOURS = ['#97a0ae', '#c2a382', '#86b3ad', '#b39ac4'];

/** A track or a link with less confidence is marked. */
const DOUBTFUL = 0.9;

const byTime = d3.bisector(item => item.time);

/** Those of `items`, which are in time order, from one time to another inclusive. */
const between = (items, from, to) => [byTime.left(items, from), byTime.right(items, to)];

/** Cuts a list before each item for which `starts(item, index)` is true. */
function splitBefore(items, starts) {
  const runs = [];
  items.forEach((item, index) => {
    if (index === 0 || starts(item, index)) runs.push([]);
    runs.at(-1).push(item);
  });
  return runs;
}

const isEpochTime = time => time >= 1e9 && time <= 4e9;

function boundsOf(points) {
  const [left, right] = d3.extent(points, point => point.x);
  const [top, bottom] = d3.extent(points, point => point.y);
  return {left: left ?? 0, right: right ?? 0, top: top ?? 0, bottom: bottom ?? 0};
}

/** Leaves out the few points that lie far from all others, which would shrink those to a dot. */
function withoutStrays(points) {
  const tests = ['x', 'y'].map(axis => {
    const sorted = Float64Array.from(points, point => point[axis]).sort();
    return [axis, d3.quantile(sorted, 0.01), d3.quantile(sorted, 0.99)];
  });
  const reach = 2 * d3.max(tests, ([, low, high]) => high - low) || Infinity;
  return points.filter(
      point => tests.every(
          ([axis, low, high]) => point[axis] >= low - reach && point[axis] <= high + reach));
}

class Scene {
  constructor({frame, scans}, inPixels, isFeed = false) {
    const positions = scans.flatMap(scan => scan.detections.map(row => row[1] ?? scan.origin));
    this.frame = makeFrame(frame, positions, inPixels);
    this.isFeed = isFeed;
    // A feed's points are provisional from this time on.
    this.settledUntil = Infinity;
    this.sensors = new Map();
    this.setScans(scans);
    this.result = null;
    this.tracks = [];
    this.swaps = [];
  }

  /** Replaces the detections. Sensors keep their colours and switches. */
  setScans(scans) {
    scans.sort((a, b) => a.time - b.time);
    this.times = [...new Set(scans.map(scan => scan.time))];
    this.start = this.times[0] ?? 0;
    this.end = this.times.at(-1) ?? 0;
    this.labels = new Map(scans.filter(scan => scan.label).map(scan => [scan.time, scan.label]));
    for (const sensor of this.sensors.values()) sensor.path = [];
    this.all = scans.flatMap(scan => this.readScan(scan));
    this.detectionsById = new Map(this.all.map(detection => [detection.id, detection]));
    // A feed's senders may use the same ids.
    this.detectionsByPlace =
        this.isFeed && new Map(this.all.map(each => [`${each.time} ${each.id}`, each]));
    // Bearings have no place, so they are kept apart.
    this.detections = this.all.filter(detection => detection.position);
    this.bearings = this.all.filter(detection => !detection.position);
  }

  findDetection(time, id) {
    return this.isFeed ? this.detectionsByPlace.get(`${time} ${id}`) : this.detectionsById.get(id);
  }

  place(position, fields) {
    const [x, y] = this.frame.toPlane(position);
    return {x, y, position, ...fields};
  }

  /** As the source wrote it, but seconds since 1970 as a date. */
  timeText(time) {
    const label = this.labels.get(time) ?? String(time);
    if (Number.isNaN(Number(label)) || !isEpochTime(time)) return label;
    return new Date(Math.round(time * 1000)).toISOString().replace('T', ' ').replace('.000', '');
  }

  /** About `count` pairs of a round time and its text. */
  timeTicks([from, to], count) {
    const ticks = d3.scale.linear().domain([from, to]).ticks(count);
    const isClock = /^\d+:\d\d/.test(this.labels.get(this.start) ?? '');
    if (!isEpochTime(from) && !isClock)
      return ticks.map(time => [time, formatToStep(time, ticks[1] - ticks[0] || 1)]);
    const format = to - from > 86400 ? '%m-%d %H:%M' : to - from > count ? '%X' : '%X.%L';
    const zone = isClock ? '' : 'Z';
    return d3.time.scale.utc()
        .domain([1000 * from, 1000 * to])
        .ticks(count)
        .map(date => [date / 1000, d3.time.format.utc(format)(date) + zone]);
  }

  readScan({time, sensor: name, angles, origin: from, detections}) {
    if (!this.sensors.has(name)) {
      const colour = SENSOR_COLOURS[this.sensors.size % SENSOR_COLOURS.length];
      this.sensors.set(name, {name, colour, path: [], reach: 0, shown: true, offset: {}});
    }
    const sensor = this.sensors.get(name);
    const origin = from.length || angles ? this.place(from.length ? from : [0, 0], {time}) : null;
    if (origin) sensor.path.push(origin);
    return detections.map(([id, position, measured, attributes]) => {
      if (position && measured) sensor.reach = Math.max(sensor.reach, measured[0]);
      const [x, y] = position ? this.frame.toPlane(position) : [];
      return {
        x,
        y,
        position,
        time,
        id,
        sensor,
        origin,
        measured,
        attributes,
        track: null,
        point: null
      };
    });
  }

  /** Replaces the tracks. Protobuf's JSON leaves out zeros and empty lists. */
  setTracks({result, points}) {
    this.result = result;
    for (const detection of this.all) detection.track = detection.point = null;
    this.tracks = points.map((rows, index) => this.readTrack(result.tracks[index], rows));
    const byId = new Map(this.tracks.map(track => [track.id, track]));
    const tracksOf = (...ids) => ids.map(id => byId.get(Number(id))).filter(Boolean);
    this.swaps = (result.possible_swaps ?? []).map(swap => this.place(swap.position, {
      time: swap.time ?? 0,
      credibility: swap.credibility ?? 0,
      tracks: tracksOf(swap.first_track, swap.second_track),
    }));
    this.tracks.forEach((track, index) => {
      track.doubts =
          (result.tracks[index].identity_doubts ?? []).map(doubt => this.place(doubt.position, {
            time: doubt.time ?? 0,
            probability: doubt.probability ?? 0,
            otherId: doubt.other_track,
            tracks: tracksOf(track.id, doubt.other_track),
          }));
    });
  }

  readTrack(heading, rows) {
    const {id, confidence, extent, identity = '', class_label: classLabel = ''} = heading;
    const track = {
      id: Number(id),
      colour: TRACK_COLOURS[(id - 1) % TRACK_COLOURS.length],
      confidence,
      identityConfidence: heading.identity_confidence,
      logGain: heading.log_gain ?? 0,
      identity,
      classLabel,
      label: `${identity} ${classLabel}`.trim(),
      extent,
    };
    track.points = rows.map(row => this.readPoint(track, row));
    // With scans, a track has a box at each, unless it was left out as probably wrong.
    if (this.frame.boxes && this.result.model?.reporting !== 'REPORTING_ASYNCHRONOUS') {
      let next = d3.bisectLeft(this.times, rows[0][0]);
      for (const point of track.points) {
        point.afterGap = point.time > this.times[next];
        while (this.times[next] <= point.time) ++next;
      }
    }
    return Object.assign(track, {
      seen: d3.sum(track.points, point => point.detection ? 1 : 0),
      hasGaps: track.points.some(point => point.afterGap),
      start: rows[0][0],
      end: rows.at(-1)[0],
      bounds: boundsOf(track.points),
    });
  }

  readPoint(track, [time, id, position, velocity, covariance, link, rivalId, otherIds]) {
    const [x, y] = this.frame.toPlane(position);
    const detection = this.findDetection(time, id);
    const others = otherIds?.map(other => this.findDetection(time, other)).filter(Boolean);
    const point = {
      x,
      y,
      position,
      time,
      track,
      detection,
      others,
      velocity,
      covariance,
      link,
      rivalId,
      afterGap: false
    };
    if (detection) Object.assign(detection, {track, point});
    for (const other of others ?? []) Object.assign(other, {track, point});
    return point;
  }

  /** The points that a view of `items` must hold: for boxes, their corners. */
  outline(items) {
    if (!this.frame.boxes) return items;
    return items.flatMap(
        ({position: [x, y, width, height]}) => [{x, y}, {x: x + width, y: y + height}]);
  }
}

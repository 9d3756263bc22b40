// The model, in terms that a user can check. A field that is not named here is listed as it is.

/** Field: [name, unit on the earth]. Sizes are standard deviations on each axis. */
const MODEL_TERMS = {
  kind: ['motion'],
  speed: ['speed when new', 'm/s'],
  acceleration: ['acceleration', 'm/s²'],
  vertical_speed: ['vertical speed when new', 'm/s'],
  vertical_acceleration: ['vertical acceleration', 'm/s²'],
  diffusion: ['diffusion', 'm/√s'],
  vertical_diffusion: ['vertical diffusion', 'm/√s'],
  abrupt_change_time: ['time between abrupt changes', 's'],
  abrupt_change_speed: ['abrupt change of speed', 'm/s'],
  abrupt_change_size: ['abrupt change of size'],
  box_size: ['sizes hold for a box of'],
  box_anchor: ['steady point of a box, from the top'],
  height_scale: ['height varies, over width'],
  velocity_time: ['a velocity lasts', 's'],
  common_motion: ['whole scans shift'],
  common_rotation: ['whole scans turn'],
  life_interval: ['births and deaths are per', 's'],
  behaviour_time: ['a behaviour lasts', 's'],
  degrees_of_freedom: ['heavy tails: degrees of freedom'],
  noise: ['noise', 'm'],
  vertical_noise: ['vertical noise', 'm'],
  size_noise: ['size noise'],
  range_noise: ['range noise', 'm'],
  range_rate_noise: ['range rate noise', 'm/s'],
  velocity_noise: ['velocity noise', 'm/s'],
  cluster_radius: ['cluster radius', 'm'],
  false_alarm_density: ['false alarm density'],
  object_extent: ['object extent', 'm'],
  min_range: ['min range', 'm'],
  max_range: ['max range', 'm'],
  occlusion_time: ['occlusion time', 's'],
  silence_time: ['silence time', 's'],
  rhythm_share: ['share of intervals like the last'],
  overlap_miss_scales: ['gaps, by how much of a box is covered'],
  identity_reuse: ['credibility of an identity used twice'],
  x: ['x', 'm'],
  y: ['y', 'm'],
  range: ['range', 'm'],
  time: ['time', 's'],
};

/** The fields of the motion, and of each sensor, that a behaviour's factors multiply. */
const SCALED_BY = {
  speed_scale: ['speed', 'vertical_speed'],
  acceleration_scale: ['acceleration', 'vertical_acceleration'],
  diffusion_scale: ['diffusion', 'vertical_diffusion'],
  noise_scale: [
    'noise', 'vertical_noise', 'size_noise', 'range_noise', 'azimuth_noise_deg',
    'elevation_noise_deg', 'range_rate_noise', 'velocity_noise'
  ],
};

/** What drives these motions is not an acceleration. */
const DRIVING_NOISE = {
  MOTION_RANDOM_WALK: ['step velocity', 'm/s'],
  MOTION_CONSTANT_ACCELERATION: ['jerk', 'm/s³'],
};

/** Returns a function from a field to its name, and to the text that follows its numbers. */
function termsFor(frame, motion) {
  const terms = {
    ...MODEL_TERMS,
    acceleration: DRIVING_NOISE[motion.kind] ?? MODEL_TERMS.acceleration
  };
  if (frame.geodetic) Object.assign(terms, {x: ['east', 'm'], y: ['north', 'm']});
  return key => {
    const [name, unit] =
        Object.hasOwn(terms, key) ? terms[key] : [inWords(key.replace(/_deg$/, ''))];
    return [name, key.endsWith('_deg') ? '°' : unit && frame.geodetic ? ` ${unit}` : ''];
  };
}

/** On the earth, less than a millimetre is nothing. */
function formatSize(value, unit) {
  return unit.startsWith(' m') && value > 0 && value < 1e-3 ? `< 0.001${unit}` :
                                                              formatNumber(value) + unit;
}

/** A message's fields as [name, text]. Long lists are counted, not shown. */
function modelPairs(message, term, prefix = '') {
  const text = value => typeof value === 'number' ? formatNumber(value) :
      typeof value === 'boolean'                  ? (value ? 'yes' : 'no') :
                                                    String(value);
  return Object.entries(message).flatMap(([key, value]) => {
    const [word, unit] = term(key);
    const name = prefix + word;
    if (Array.isArray(value)) {
      const short = value.length <= 6 && value.every(entry => typeof entry !== 'object');
      return [[name, short ? value.map(text).join(', ') : `${value.length} entries`]];
    }
    if (value && typeof value === 'object') return modelPairs(value, term, `${name}: `);
    // The values of an enum begin with its name.
    const isEnum = key !== 'reference_sensor' && /^[A-Z]+(_[A-Z0-9]+)+$/.test(value);
    return [
      [name, isEnum ? inWords(value) : text(value) + (typeof value === 'number' ? unit : '')]
    ];
  });
}

function offsetPairs(offset = {}, uncertainty = {}, term) {
  return Object.keys({...offset, ...uncertainty}).map(key => {
    const [name, unit] = term(key);
    const [value, sigma] = [offset[key] ?? 0, uncertainty[key]];
    // Two digits of the uncertainty say how many of the value's mean anything.
    const text = sigma > 0 ? [value, sigma].map(v => formatToStep(v, sigma / 10)).join(' ± ') :
                             formatNumber(value);
    return [`offset: ${name}`, text + unit];
  });
}

/**
 * A column for each behaviour, with its factors applied. Takes those fields out of the messages.
 */
function behaviourTable(behaviours, motion, sensors, term) {
  const total = d3.sum(behaviours, behaviour => behaviour.share ?? 1);
  const rows =
      [['share', ...behaviours.map(({share = 1}) => `${formatNumber(100 * share / total, 2)}%`)]];
  // An object that starts at rest, and accelerates, is not slow for long.
  const {speed, acceleration, behaviour_time: time} = motion;
  if (time && motion.process_noise === 'PROCESS_NOISE_CONTINUOUS' && !DRIVING_NOISE[motion.kind]) {
    const reached = ({speed_scale: first = 1, acceleration_scale: second = 1}) => formatSize(
        Math.hypot(speed * first, acceleration * second * Math.sqrt(time)), term('speed')[1]);
    rows.push(
        [`speed after ${formatNumber(time, 2)}${term('time')[1]}`, ...behaviours.map(reached)]);
  }
  for (const [factor, keys] of Object.entries(SCALED_BY)) {
    for (const [owner, message] of factor === 'noise_scale' ? sensors : [['', motion]]) {
      for (const key of keys.filter(key => key in message)) {
        const [name, unit] = term(key);
        const cells = behaviours.map(each => formatSize(message[key] * (each[factor] ?? 1), unit));
        if (message[key]) rows.push([owner ? `${owner}: ${name}` : name, ...cells]);
        delete message[key];
      }
    }
  }
  const others = behaviours.map(({share, ...factors}) => {
    const rest = Object.entries(factors).filter(([key]) => !Object.hasOwn(SCALED_BY, key));
    return new Map(modelPairs(Object.fromEntries(rest), term));
  });
  for (const name of new Set(others.flatMap(pairs => [...pairs.keys()])))
    rows.push([name, ...others.map(pairs => pairs.get(name) ?? '–')]);
  const row = cells => element('tr', {}, ...cells.map(cell => element('td', {}, cell)));
  return element('table', {id: 'behaviours'}, ...rows.map(row));
}

/** What the tracks themselves show, to hold the model against. */
function observedPairs({frame, tracks}) {
  const spread = (values, unit) => {
    const sorted = Float64Array.from(values).sort();
    const texts = [0.5, 0.95].map(share => formatSize(d3.quantile(sorted, share) ?? 0, unit));
    return sorted.length ? texts.join('; ') : null;
  };
  const seen = tracks.map(track => track.points.filter(point => point.detection));
  const residuals = seen.flat()
                        .filter(point => point.detection.position)
                        .map(({x, y, detection}) => Math.hypot(x - detection.x, y - detection.y));
  const intervals = seen.flatMap(points => d3.pairs(points).map(([a, b]) => b.time - a.time));
  const [metres, seconds] = frame.geodetic ? [' m', ' s'] : ['', ''];
  return [
    ['speed', spread(seen.flat().map(speedOf).filter(speed => speed != null), frame.speedUnit)],
    ['from detection to track', spread(residuals, metres)],
    ['time between detections', spread(intervals, seconds)],
  ];
}

function showObserved(scene) {
  const heading = element('h3', {}, 'In the tracks: median; 95% within');
  find('#observed')
      .replaceChildren(...scene.tracks.length ? [heading, pairList(observedPairs(scene))] : []);
}

function showModel({model = {}}, frame) {
  const {
    motion: {behaviours = [], ...motion} = {},
    all_sensors: shared = {},
    sensors = {},
    particles,
    ...rest
  } = structuredClone(model);
  if (rest.likelihood === 'LIKELIHOOD_PARTICLE') rest.particles = particles;
  const term = termsFor(frame, motion);
  const sections = [];
  if (behaviours.length) {
    behaviours.sort((a, b) => b.share - a.share);
    sections.push(
        element('h3', {}, 'Behaviours'),
        behaviourTable(behaviours, motion, [['', shared], ...Object.entries(sensors)], term));
  }
  const groups = [
    ['Motion', motion], ['Objects', rest], ['Sensors', shared],
    ...Object.entries(sensors).map(([name, sensor]) => [`Sensor ${name}`, sensor])
  ];
  for (const [title, {offset, offset_uncertainty: uncertainty, ...fields}] of groups) {
    const pairs = [...offsetPairs(offset, uncertainty, term), ...modelPairs(fields, term)];
    if (pairs.length) sections.push(element('h3', {}, title), pairList(pairs));
  }
  const note = 'Speeds, accelerations, noises and ± are standard deviations, on each axis.';
  const href = `data:application/json,${encodeURIComponent(JSON.stringify(model, null, 1))}`;
  const link = element('a', {href, download: 'model.json'}, 'Save for --model');
  find('#fitted').replaceChildren(...sections, element('p', {className: 'note'}, note), link);
}

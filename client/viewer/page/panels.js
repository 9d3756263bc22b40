// Everything beside the map: totals, layers, warnings, the log gain, the model and a track's
// details.

function showTotals({detections, times, tracks, result}) {
  const totals =
      [['time stamps', formatCount(times.length)], ['detections', formatCount(detections.length)]];
  if (result) {
    const {stop_reason: reason = 'running', seconds = 0} = result.summary ?? {};
    totals.push(
        ['tracks', formatCount(tracks.length)],
        ['false alarms', formatCount(detections.length - d3.sum(tracks, track => track.seen))],
        [
          result.provisional ? 'log gain, provisional' : 'log gain',
          d3.format(',.1f')(result.log_gain ?? 0)
        ],
        ['search', `${inWords(reason)}, ${formatNumber(seconds, 2)} s`]);
  }
  find('#totals').replaceChildren(...totals.map(([name, value]) => {
    return element('div', {}, element('dt', {}, name), element('dd', {}, value));
  }));
}

/** The legend, whose entries are switches. */
function addLayers(scene, view, onChange) {
  const add = (owner, key, symbol, colour, name) => {
    const box = element('input', {type: 'checkbox', name: key, checked: true});
    box.onchange = () => {
      owner[key] = box.checked;
      onChange();
    };
    find('#layers').append(
        element('label', {}, box, element('i', {style: `color: ${colour}`}, symbol), name));
  };
  const [blue] = TRACK_COLOURS;
  add(view.layers, 'tracks', '━', blue, `tracks (dashed below ${DOUBTFUL})`);
  add(view.layers, 'uncertainty', '◯', blue, '95% ellipses');
  add(view.layers, 'detections', '•', blue, 'their detections');
  add(view.layers, 'falseAlarms', '×', SENSOR_COLOURS[0], 'false alarms');
  add(view.layers, 'swaps', '◇', DOUBT_COLOUR, 'possible swaps');
  if (scene.sensors.size < 2) return;
  for (const sensor of scene.sensors.values())
    add(sensor, 'shown', '×', sensor.colour, sensor.name || 'unnamed');
}

function showWarnings({warnings = []}) {
  find('#warnings').hidden = !warnings.length;
  find('#warnings ul').replaceChildren(...warnings.map(text => element('li', {}, text)));
}

function showGain({summary = {}, log_gain: gain = 0}) {
  const samples =
      (summary.history ?? []).map(sample => [sample.seconds ?? 0, sample.log_gain ?? 0]);
  samples.push([summary.seconds ?? 0, Math.max(gain, samples.at(-1)?.[1] ?? gain)]);
  const options =
      {xTitle: 'seconds', yTitle: 'best log gain', colour: TRACK_COLOURS[0], steps: true};
  find('#gain div').replaceChildren(lineChart(samples, options));
}

/** A message's fields as [name, text]. Long lists are counted, not shown. */
function modelPairs(message, prefix = '') {
  return Object.entries(message).flatMap(([key, value]) => {
    const name = prefix + inWords(key);
    if (key === 'behaviours') {
      const across = field => value.map(behaviour => formatNumber(behaviour[field])).join(' / ');
      return Object.keys(value[0]).map(field => [`behaviours: ${inWords(field)}`, across(field)]);
    }
    if (Array.isArray(value)) return [[name, `${value.length} entries`]];
    if (typeof value === 'object') return modelPairs(value, `${name}: `);
    return [[name, typeof value === 'number' ? formatNumber(value) : inWords(value)]];
  });
}

function showModel({model = {}}) {
  const {motion = {}, all_sensors: shared = {}, sensors = {}, particles, ...rest} = model;
  if (rest.likelihood === 'LIKELIHOOD_PARTICLE') rest.particles = particles;
  const groups = [
    ['Motion', motion], ['Objects', rest], ['Sensors', shared],
    ...Object.entries(sensors).map(([name, sensor]) => [`Sensor ${name}`, sensor])
  ];
  const href = `data:application/json,${encodeURIComponent(JSON.stringify(model, null, 1))}`;
  const sections = groups.flatMap(([title, fields]) => {
    const pairs = modelPairs(fields);
    return pairs.length ? [element('h3', {}, title), pairList(pairs)] : [];
  });
  const link = element('a', {href, download: 'model.json'}, 'Save for --model');
  find('#model div').replaceChildren(...sections, link);
}

function showSelected({frame, start}, [track, ...others]) {
  find('#selected').hidden = !track || others.length > 0;
  if (!track) return;
  const chart = (yTitle, valueOf, range) => {
    const known = track.points.filter(point => valueOf(point) != null);
    const samples = known.map(point => [point.time - start, valueOf(point)]);
    const xTitle = 'time since the window began';
    const options = {xTitle, yTitle, colour: track.colour, range, height: 90};
    return samples.length ? lineChart(samples, options) : '';
  };
  const charts = [
    chart(frame.geodetic ? 'speed, m/s' : 'speed', speedOf, [0, d3.max(track.points, speedOf)]),
    chart(frame.geodetic ? 'altitude, m' : 'z', point => frame.boxes ? null : point.position[2]),
    chart('link confidence', point => point.link, [0, 1]),
  ];
  find('#selected summary').textContent = `Track ${track.id}`;
  find('#selected div').replaceChildren(...charts);
}

// Numbers as text, and text as elements. Nothing from the data is ever parsed as HTML.

const find = selector => document.querySelector(selector);

function element(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

/** A list of the [name, value] pairs that have a value. */
function pairList(pairs) {
  const rows = pairs.filter(([, value]) => value != null && value !== '');
  return element(
      'dl', {className: 'pairs'},
      ...rows.flatMap(([name, value]) => [element('dt', {}, name), element('dd', {}, value)]));
}

const formatCount = d3.format(',d');

function formatNumber(value, digits = 3) {
  const size = Math.abs(value);
  if (size !== 0 && (size < 1e-3 || size >= 1e13)) return value.toExponential(digits - 1);
  const rounded = size >= 10 ** digits ? Math.round(value) : Number(value.toPrecision(digits));
  return size >= 1e4 ? d3.format(',')(rounded) : String(rounded);
}

/** Rounds down, so that 1.00 is never shown for a doubt. */
function formatConfidence(value) {
  return value == null ? '–' : (Math.floor(value * 1000 + 1e-3) / 1000).toFixed(3);
}

/** With as many decimals as multiples of `step` need. */
function formatToStep(value, step) {
  const decimals = Math.max(0, Math.ceil(-Math.log10(step) - 0.01));
  return decimals > 12 ? formatNumber(value) : value.toFixed(decimals).replace(/^-(?=[0.]*$)/, '');
}

/** Turns an enum's name such as MOTION_RANDOM_WALK, or a field's, into words. */
function inWords(name) {
  return name.replace(/^(MOTION|PROCESS_NOISE|REPORTING|LIKELIHOOD|STOP_REASON)_/, '')
      .replaceAll('_', ' ')
      .toLowerCase();
}

// Follows a window or a feed through `hindsight view`.

const POLL_MS = 250;

function showStatus(text, bad = false) {
  Object.assign(find('#status'), {textContent: text, className: bad ? 'bad' : ''});
}

function statusText({state, phase, fraction, place, revision, text}) {
  if (text) return text;
  if (state === 'queued') return `queued, at place ${place}`;
  const stage = state === 'running' ? `live: ${phase}, ${Math.floor(100 * fraction)}%` : state;
  return `${stage}, revision ${revision}`;
}

/** Calls `onTracks` with each newer revision that is `wanted`, until the window ends. */
async function followRevisions(onTracks, wanted = () => true) {
  const read = async name => (await fetch(name)).json();
  for (let shown = 0;;) {
    const began = performance.now();
    let status, tracks;
    try {
      status = await read('status.json');
      if (status.revision !== shown && wanted()) tracks = await read('tracks.json');
    } catch {
      return showStatus('no longer updated: `hindsight view` has stopped', true);
    }
    if (tracks) onTracks(tracks);
    if (tracks) shown = status.revision;
    showStatus(status.error || statusText(status), Boolean(status.error));
    if (status.ended) return;
    // Large revisions come less often, so that most of the time is left for the user.
    await new Promise(
        resolve => setTimeout(resolve, Math.max(POLL_MS, 4 * (performance.now() - began))));
  }
}

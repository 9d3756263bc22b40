// The slider and the play button. They set `view.from`, `view.now`, `view.whole` and `view.live`.

const PLAY_SECONDS = 20;
const TRAIL_SHARES = [0.02, 0.1, 0.3];

class Timeline {
  constructor(scene, view, onChange) {
    Object.assign(this, {scene, view, onChange, slider: find('#time'), trail: find('#trail')});
    this.fitToScene(2);
    this.trail.onchange = () => view.live ? this.showLive() : this.show(view.now);
    this.slider.oninput = () => this.seek(scene.times[this.slider.value]);
    const showAll = () => scene.isFeed ? this.showLive() : this.showWhole();
    find('#whole').onclick = showAll;
    if (scene.isFeed) find('#whole').textContent = 'Live';
    find('#play').onclick = () => this.playing ? this.pause() : this.play();
    find('#pace').onchange = () => this.playing && this.play();
    showAll();
  }

  fitToScene(trailIndex = this.trail.selectedIndex) {
    const {scene} = this;
    const span = scene.end - scene.start;
    const trails = TRAIL_SHARES.map(share => Number((share * span).toPrecision(1)));
    // New options would close the list under the pointer.
    [0, ...trails, span].forEach((length, index) => {
      const option = this.trail.options[index] ?? this.trail.appendChild(new Option());
      const text = index === 0 ? 'none' : index > trails.length ? 'all' : formatNumber(length);
      Object.assign(option, {value: length, text});
    });
    this.trail.selectedIndex = trailIndex;
    // A clock that changed its width would move the slider under the pointer.
    find('#clock').style.width = `${d3.max(scene.times, time => scene.timeText(time).length)}ch`;
    this.slider.max = Math.max(0, scene.times.length - 1);
  }

  /** Shows a feed's newest scan. Any other choice of time holds the picture still. */
  showLive() {
    this.pause();
    this.fitToScene();
    const now = this.scene.end;
    this.update({whole: false, live: true, from: now - Number(this.trail.value), now});
  }

  /** Keeps a video at the time shown, and opens on its first moment with a short trail. */
  follow(video) {
    this.pause();
    this.video = video;
    this.trail.selectedIndex = 1;
    this.seek(Math.max(video.start, this.scene.start));
  }

  showWhole() {
    this.pause();
    this.update({whole: true, from: this.scene.start, now: this.scene.end});
  }

  seek(time) {
    this.pause();
    this.show(time);
  }

  /** Shows the last scan at or before `time`. */
  show(time) {
    const now = this.scene.times[Math.max(0, d3.bisectRight(this.scene.times, time) - 1)] ?? 0;
    const from = now - Number(this.trail.value);
    const {view} = this;
    if (view.whole || view.live || now !== view.now || from !== view.from)
      this.update({whole: false, from, now});
  }

  update(times) {
    Object.assign(this.view, {live: false}, times);
    if (!this.videoLeads) this.video?.seek(times.now);
    this.slider.value = d3.bisectLeft(this.scene.times, times.now);
    find('#clock').value = this.scene.timeText(times.now);
    find('#whole').setAttribute('aria-pressed', times.whole || this.view.live);
    this.onChange();
  }

  play() {
    this.pause();
    const {start, end} = this.scene;
    const from = this.view.now < end ? this.view.now : start;
    const pace = Number(find('#pace').value);
    const advance = time => {
      this.show(time);
      // A video has frames between the scans.
      this.onChange();
      if (time >= end) this.pause();
    };
    this.playing = true;
    this.videoLeads = this.video?.covers(from);
    find('#play').textContent = 'Pause';
    if (this.videoLeads)
      this.video.play(from, pace, advance, () => this.pause());
    else
      this.runClock(from, pace);
  }

  runClock(from, pace) {
    const {start, end, times} = this.scene;
    const rate = pace * (end - start) / Math.min(PLAY_SECONDS, times.length / 4) || 0;
    let began = null;
    const step = stamp => {
      const time = from + (stamp - (began ??= stamp)) / 1000 * rate;
      this.show(time);
      if (time >= end)
        this.pause();
      else if (this.video?.covers(this.view.now))
        this.play();
      else
        this.frameRequest = requestAnimationFrame(step);
    };
    this.frameRequest = requestAnimationFrame(step);
  }

  pause() {
    cancelAnimationFrame(this.frameRequest);
    this.playing = this.videoLeads = false;
    this.video?.pause();
    this.video?.seek(this.view.now);
    find('#play').textContent = 'Play';
  }
}

// The slider and the play button. They set `view.from`, `view.now` and `view.whole`.

const PLAY_SECONDS = 20;
const TRAIL_SHARES = [0.02, 0.1, 0.3];

class Timeline {
  constructor(scene, view, onChange) {
    Object.assign(this, {scene, view, onChange, slider: find('#time'), trail: find('#trail')});
    const span = scene.end - scene.start;
    const trails = TRAIL_SHARES.map(share => Number((share * span).toPrecision(1)));
    this.trail.append(
        new Option('none', 0), ...trails.map(length => new Option(formatNumber(length), length)),
        new Option('all', span));
    this.trail.selectedIndex = 2;
    this.trail.onchange = () => this.show(view.now);
    // A clock that changed its width would move the slider under the pointer.
    find('#clock').style.width = `${d3.max(scene.times, time => scene.timeText(time).length)}ch`;
    this.slider.max = Math.max(0, scene.times.length - 1);
    this.slider.oninput = () => this.seek(scene.times[this.slider.value]);
    find('#whole').onclick = () => this.showWhole();
    find('#play').onclick = () => this.playing ? this.pause() : this.play();
    this.showWhole();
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
    if (view.whole || now !== view.now || from !== view.from)
      this.update({whole: false, from, now});
  }

  update(times) {
    Object.assign(this.view, times);
    this.slider.value = d3.bisectLeft(this.scene.times, times.now);
    find('#clock').value = this.scene.timeText(times.now);
    find('#whole').setAttribute('aria-pressed', times.whole);
    this.onChange();
  }

  play() {
    const {start, end, times} = this.scene;
    const secondsInAll = Math.min(PLAY_SECONDS, times.length / 4);
    let time = this.view.now < end ? this.view.now : start;
    let last = null;
    const step = stamp => {
      time += (stamp - (last ?? stamp)) / 1000 / secondsInAll * (end - start) * find('#pace').value;
      last = stamp;
      this.show(time);
      if (time < end)
        this.playing = requestAnimationFrame(step);
      else
        this.pause();
    };
    this.playing = requestAnimationFrame(step);
    find('#play').textContent = 'Pause';
  }

  pause() {
    cancelAnimationFrame(this.playing);
    this.playing = null;
    find('#play').textContent = 'Play';
  }
}

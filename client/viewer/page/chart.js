// A small line chart.

const CHART = {
  width: 430,
  left: 52,
  right: 14,
  top: 18,
  bottom: 30
};

/** `samples` are [x, y]. `range`, if given, is that of y. */
function lineChart(samples, {xTitle, yTitle, colour, range, height = 120, steps = false}) {
  const extent = ([low, high]) => low < high ? [low, high] : [low - 0.5, high + 0.5];
  const x = d3.scale.linear().domain(extent(d3.extent(samples, sample => sample[0]))).range([
    CHART.left, CHART.width - CHART.right
  ]);
  const y = d3.scale.linear()
                .domain(extent(range ?? d3.extent(samples, sample => sample[1])))
                .nice(3)
                .range([height - CHART.bottom, CHART.top]);
  const svg = d3.select(document.createElementNS(d3.ns.prefix.svg, 'svg'))
                  .attr({class: 'chart', viewBox: `0 0 ${CHART.width} ${height}`, role: 'img'})
                  .attr('aria-label', `${yTitle} against ${xTitle}`);
  const axis = (scale, count, length) => d3.svg.axis()
                                             .scale(scale)
                                             .ticks(count)
                                             .tickSize(-length, 0)
                                             .tickPadding(6)
                                             .tickFormat(value => formatNumber(value, 6));
  svg.append('g')
      .attr('transform', `translate(0, ${y.range()[0]})`)
      .call(axis(x, 4, y.range()[0] - CHART.top));
  svg.append('g')
      .attr('transform', `translate(${CHART.left}, 0)`)
      .call(axis(y, 3, x.range()[1] - CHART.left).orient('left'));
  svg.append('text').attr({x: CHART.left, y: 11}).text(yTitle);
  svg.append('text').attr({x: x.range()[1], y: height - 3, 'text-anchor': 'end'}).text(xTitle);
  const points = samples.map(sample => [x(sample[0]), y(sample[1])]);
  const line = d3.svg.line().interpolate(steps ? 'step-after' : 'linear');
  svg.append('path').attr({class: 'curve', stroke: colour, d: line(points)});
  svg.append('circle').attr({cx: points.at(-1)[0], cy: points.at(-1)[1], r: 2.5, fill: colour});
  return svg.node();
}

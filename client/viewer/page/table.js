// A sortable table that makes its rows as they are scrolled to, so that it can hold any number.

const ROWS_AT_ONCE = 100;

class Table {
  /** A column is {title, hint, value(item), cell(item)}, where `cell` gives nodes and texts. */
  constructor(node, columns, {sortBy, descending, isSelected, onChoose}) {
    Object.assign(this, {node, columns, sortBy, descending, isSelected, onChoose, items: []});
    this.headings = columns.map(({title, hint = ''}, index) => {
      return element(
          'th', {}, element('button', {title: hint, onclick: () => this.sort(index)}, title));
    });
    this.body = element('tbody');
    node.append(
        element('table', {}, element('thead', {}, element('tr', {}, ...this.headings)), this.body));
    node.onscroll = () => {
      if (node.scrollTop + 2 * node.clientHeight > node.scrollHeight) this.grow(ROWS_AT_ONCE);
    };
  }

  sort(index) {
    this.descending = index === this.sortBy && !this.descending;
    this.sortBy = index;
    this.node.scrollTop = 0;
    this.setItems(this.items);
  }

  setItems(items) {
    const value = item => this.columns[this.sortBy].value(item) ?? -1;
    this.items = [...items].sort((a, b) => (value(a) - value(b)) * (this.descending ? -1 : 1));
    for (const heading of this.headings) heading.removeAttribute('aria-sort');
    this.headings[this.sortBy].setAttribute(
        'aria-sort', this.descending ? 'descending' : 'ascending');
    const {scrollTop} = this.node;
    const count = scrollTop ? this.body.rows.length : ROWS_AT_ONCE;
    this.body.replaceChildren();
    this.grow(count);
    this.node.scrollTop = scrollTop;
  }

  grow(count) {
    const first = this.body.rows.length;
    for (const item of this.items.slice(first, first + count)) {
      const onclick = () => this.onChoose(item);
      const onkeydown = event => {
        if (event.key === 'Enter') onclick();
      };
      const cells = this.columns.map(column => element('td', {}, ...column.cell(item)));
      this.body.append(element(
          'tr', {onclick, onkeydown, tabIndex: 0, ariaSelected: this.isSelected(item)}, ...cells));
    }
  }

  /** Marks the selected rows, and scrolls to the first unless it is far down. */
  showSelection() {
    const index = this.items.findIndex(this.isSelected);
    const missing = index + 1 - this.body.rows.length;
    if (missing > 0 && missing < 10 * ROWS_AT_ONCE) this.grow(missing + 20);
    const rows = [...this.body.rows];
    rows.forEach((row, i) => {
      row.ariaSelected = this.isSelected(this.items[i]);
    });
    const top = rows[index]?.offsetTop - this.node.scrollTop;
    if (top < 20 || top > this.node.clientHeight - 20) this.node.scrollTop += top - 60;
  }
}

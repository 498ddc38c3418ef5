// Draws the tree that Python sends. A string only ever becomes a text node.

/** @typedef {import("chart.js").ChartConfiguration} ChartConfig */

class Figure extends /** @type {typeof preact.Component<{config: ChartConfig, label: string}>} */ (preact.Component) {
  /** @type {import("preact").RefObject<HTMLCanvasElement>} */
  canvas = preact.createRef();
  drawn = "";

  componentDidMount() {
    this.componentDidUpdate();
  }

  componentDidUpdate() {
    const wanted = JSON.stringify(this.props.config);
    if (wanted === this.drawn || !this.canvas.current) return;
    this.drawn = wanted;
    this.chart?.destroy();
    const config = JSON.parse(wanted);
    for (const axis of Object.values(config.options.scales)) markAxis(axis);
    this.chart = new Chart(this.canvas.current, config);
  }

  componentWillUnmount() {
    this.chart?.destroy();
  }

  render() {
    const canvas = preact.h("canvas", { ref: this.canvas, role: "img", "aria-label": this.props.label });
    return preact.h("div", { class: "chart" }, canvas);
  }
}

/** JSON has no functions, so an axis's own ticks come as `marks`. @param {Record<string, any>} axis */
function markAxis(axis) {
  /** @type {{value: number, label: string}[] | undefined} */
  const marks = axis.marks;
  if (!marks) return;
  axis.afterBuildTicks = (/** @type {import("chart.js").Scale} */ scale) => {
    scale.ticks = marks.map(({ value }) => ({ value }));
  };
  axis.ticks = { maxRotation: 0, callback: (/** @type {number} */ at) => marks.find((m) => m.value === at)?.label };
}

/** @param {Tree} tree @returns {import("preact").ComponentChild} */
function elementOf(tree) {
  if (tree === null || typeof tree === "string") return tree;
  if (tree.tag === "chart") return preact.h(Figure, /** @type {Figure["props"]} */ (tree.props));
  return preact.h(tree.tag, tree.props, ...tree.children.map(elementOf));
}

/**
 * `typing` is a field that the user is still editing, which keeps its text.
 * @param {Tree} tree @param {HTMLElement} root @param {HTMLInputElement | HTMLTextAreaElement | null} typing
 */
// biome-ignore lint/correctness/noUnusedVariables: page.js calls it
function draw(tree, root, typing) {
  const step = () => root.querySelector("main")?.dataset.step;
  const [stepBefore, focused] = [step(), document.activeElement];
  const typed = typing && { value: typing.value, from: typing.selectionStart, to: typing.selectionEnd };
  preact.render(elementOf(tree), root);
  if (typing && typed && typing.value !== typed.value) {
    typing.value = typed.value;
    typing.setSelectionRange(typed.from, typed.to);
  }
  const moved = stepBefore !== undefined && stepBefore !== step();
  if (moved) scrollTo(0, 0);
  // The keyboard goes on from the title, if the step has changed or its control has gone.
  if (moved || !focused?.isConnected) root.querySelector("h2")?.focus({ preventScroll: true });
}

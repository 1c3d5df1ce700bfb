// The reader's choices live in the address, so that a view survives reload, Back and Forward.
{
  const $ = (id) => document.getElementById(id);
  const cases = JSON.parse($("question").dataset.cases).map((one, index) => ({ ...one, index }));
  const distinct = (values) => [...new Set(values)];
  const largest = (some) => some.toSorted((a, b) => b.edges - a.edges)[0];
  const LEADERS = 5;

  /** Options are words, or pairs of a value and its words. Gives the value that ends up chosen. */
  function offer(id, options, ...wanted) {
    const pairs = options.map((option) => (Array.isArray(option) ? option : [option, option]));
    $(id).replaceChildren(...pairs.map(([value, text]) => new Option(text, value)));
    $(id).value = wanted.find((one) => pairs.some(([value]) => value === one)) ?? pairs[0]?.[0];
    $(id).closest("label").hidden = !pairs.length;
    return $(id).value;
  }

  function show() {
    const asked = new URLSearchParams(location.search);
    const measure = offer("measure", distinct(cases.map((one) => one.measure)), asked.get("measure"));
    const own = cases.filter((one) => one.measure === measure);
    const ofKind = (kind) => own.filter((one) => one.kind === kind);
    const chosen = own.find((one) => one.graph === asked.get("graph")) ?? largest(ofKind(own[0].kind));
    offer("kind", distinct(own.map((one) => one.kind)).sort(), chosen.kind);
    const sizes = ofKind(chosen.kind).sort((a, b) => a.edges - b.edges);
    offer("graph", sizes.map((one) => [one.index, `${one.size} (${one.graph})`]), chosen.index);
    const goal = offer("accuracy", chosen.goals.map((one) => [one.key, one.text]), asked.get("accuracy"));
    const metrics = [...$("metric").options].map((option) => option.dataset.column);
    const aimedAt = Math.max(metrics.findIndex((column) => goal.startsWith(`${column}:`)), 0);
    $("metric").value = metrics.includes(asked.get("metric")) ? metrics.indexOf(asked.get("metric")) : aimedAt;

    const quickest = chosen.goals.find((one) => one.key === goal)?.leaders ?? [];
    const leaders = distinct([...quickest, ...chosen.leaders]);
    const pair = ["first", "second"].map((id, i) => {
      const name = offer(id, leaders.toSorted(), asked.get(id), leaders[i]);
      $(`about-${id}`).href = `#${chosen.anchors[name]}`;
      return name;
    });
    $("leaders").dataset.series = JSON.stringify(leaders.slice(0, LEADERS));
    $("pair").dataset.series = JSON.stringify(distinct(pair));
    for (const [name, value] of Object.entries({ measure, goal, graph: `${chosen.index}` })) {
      for (const part of document.querySelectorAll(`[data-${name}]`)) part.hidden = part.dataset[name] !== value;
    }
    dispatchEvent(new Event("redraw"));
  }

  function choose({ target }) {
    const asked = new URLSearchParams(location.search);
    let chosen = cases[$("graph").value];
    if (target.id === "kind") {
      chosen = largest(cases.filter((one) => one.measure === chosen.measure && one.kind === target.value));
    }
    asked.set("measure", $("measure").value);
    asked.set("graph", chosen.graph);
    if ($("accuracy").value) asked.set("accuracy", $("accuracy").value);
    if (target.id === "metric") asked.set("metric", target.selectedOptions[0].dataset.column);
    if (["first", "second"].includes(target.id)) {
      for (const id of ["first", "second"]) asked.set(id, $(id).value);
    }
    history.pushState(null, "", `?${asked}`);
    show();
  }

  async function copy({ target }) {
    const code = target.closest("button.copy")?.previousElementSibling;
    if (!code) return;
    getSelection().selectAllChildren(code); // for Ctrl-C, where the browser refuses the clipboard
    await navigator.clipboard?.writeText(code.textContent).then(
      () => (target.textContent = "Copied"),
      () => {},
    );
    setTimeout(() => (target.textContent = "Copy"), 2000);
  }

  addEventListener("change", choose);
  addEventListener("click", copy);
  addEventListener("popstate", show);
  addEventListener("pageshow", show); // after the browser has put back a form's old values
  show();
}

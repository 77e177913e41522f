// Makes seeded edits to the products of a range, as the page merges them, and gives every step.

async ({ base, start, steps }) => {
  const load = (path) => import(new URL(path, base));
  const edits = await load("scenario/edits.js");
  const { withEdit } = await load("products/merging.js");
  const { opened } = await load("products/view.js");
  let seed = 1;
  const pick = (list) => {
    seed = (seed * 48271) % 2147483647;
    return list[seed % list.length];
  };
  const found = [];
  let [range, product, scenario] = [];
  for (let step = 0; step < steps; step++) {
    if (step % 8 === 0) ({ range, product, scenario } = opened(start, pick(start.products).id));
    const { id } = pick(scenario.nodes);
    const stock = pick(scenario.nodes.filter((node) => !node.kind))?.id;
    const edge = pick([...scenario.edges.keys()]);
    const place = { x: step, y: 0 };
    const choices = [
      () => edits.rename(scenario, id, `Renamed ${step}`),
      () => scenario.nodes.length > 2 && edits.remove(scenario, [id], []),
      () => edge !== undefined && edits.remove(scenario, [], [edge]),
      () => edge !== undefined && edits.setEdge(scenario, edge, "lead_time", pick([3, 7])),
      () => edge !== undefined && edits.setEdge(scenario, edge, "capacity", pick([9, undefined])),
      () =>
        stock && !edits.connectionFault(scenario, id, stock) && edits.connect(scenario, id, stock),
      () => ({ ...scenario, nodes: [...scenario.nodes, { id: `New ${step}`, position: place }] }),
      () => edits.moveNodes(scenario, new Map([[id, place]])),
      () => stock && edits.setNodes(scenario, [stock], "holding_cost", pick([1, 6, undefined])),
      () => stock && edits.setNodes(scenario, [stock], "target", pick([5, undefined])),
      () => stock && edits.setNodes(scenario, [stock], "demand", undefined),
      () => edits.setSetting(scenario, "goal", pick([{ fill_rate: 0.9 }, undefined])),
      () => edits.setSetting(scenario, "seed", pick([0, 7, 2 ** 53 - 1])),
    ];
    const kind = pick([...choices.keys()]);
    const [edited, forAll, before] = [choices[kind](), pick([true, false]), range];
    if (!edited) continue;
    const merged = withEdit(range, product, scenario, edited, forAll);
    ({ range, scenario } = merged);
    found.push(JSON.stringify({ ...merged, before, product, kind }));
  }
  return found;
};

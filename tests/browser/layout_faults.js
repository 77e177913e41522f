// Lists controls that leave their panel sideways, cut off their own text, or lie on one another.
() => {
  const shown = [
    ...document.querySelectorAll(
      "button, summary, input, select, h1, h2, h3, label, #verdict, .card-row > *",
    ),
  ].filter(
    (e) => e.checkVisibility() && !e.matches(".unseen") && !e.closest(".ag-root-wrapper, .shares, [role=menu], .toast"),
  );
  const name = (e) => e.ariaLabel || e.textContent || e.dataset.key;
  const visible = (e) => {
    let { left, right, top, bottom } = e.getBoundingClientRect();
    const scroller = e.closest(".inspector-body, .tab-body")?.getBoundingClientRect();
    if (scroller) [top, bottom] = [Math.max(top, scroller.top), Math.min(bottom, scroller.bottom)];
    return { left, right, top, bottom };
  };
  const faults =
    document.documentElement.scrollWidth > innerWidth ? ["the page scrolls sideways"] : [];
  shown.forEach((a, index) => {
    const box = visible(a),
      frame = (a.closest(".panel") ?? document.body).getBoundingClientRect();
    if (box.left < frame.left - 1 || box.right > frame.right + 1)
      faults.push(`${name(a)} sticks out`);
    if (!a.matches("input, select") && a.scrollWidth > a.clientWidth + 1 && a.clientWidth)
      faults.push(`${name(a)} is cut`);
    for (const b of shown.slice(0, index)) {
      const other = visible(b);
      const across = Math.min(box.right, other.right) - Math.max(box.left, other.left);
      const down = Math.min(box.bottom, other.bottom) - Math.max(box.top, other.top);
      if (across > 2 && down > 2 && !b.contains(a)) faults.push(`${name(a)} covers ${name(b)}`);
    }
  });
  return faults;
};

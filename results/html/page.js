// Comforts only: the page is whole without this, and each value is then the tooltip of its marker.
"use strict";

const tip = Object.assign(document.createElement("div"), {id: "tip", hidden: true});
document.body.append(tip);
let marked = null;

// The browser's own tooltip would cover ours.
for (const title of document.querySelectorAll("figure title")) {
  title.parentNode.dataset.tip = title.textContent;
  title.remove();
}

function hide() {
  marked?.classList.remove("near");
  marked = null;
  tip.hidden = true;
}

// A finger cannot hit a marker, so the nearest one answers.
function nearest(plot, event) {
  const frame = plot.querySelector("svg").getBoundingClientRect();
  let found = null, least = Infinity;
  for (const dot of plot.querySelectorAll(".dot")) {
    const distance = Math.hypot(frame.left + dot.x.baseVal.value - event.clientX,
                                frame.top + dot.y.baseVal.value - event.clientY);
    if (distance < least)
      [found, least] = [dot, distance];
  }
  return found;
}

function show(event) {
  hide();
  const plot = event.target.closest(".plot");
  marked = plot ? nearest(plot, event) : event.target.closest(".part");
  if (!marked)
    return;
  marked.classList.add("near");
  tip.textContent = `${marked.parentNode.dataset.name}\n${marked.dataset.tip}`;
  tip.hidden = false;
  const box = marked.getBoundingClientRect(), above = box.top - tip.offsetHeight - 10;
  const left = (box.left + box.right - tip.offsetWidth) / 2;
  tip.style.left = `${Math.max(4, Math.min(left, document.documentElement.clientWidth - tip.offsetWidth - 4))}px`;
  tip.style.top = `${above > 0 ? above : box.bottom + 10}px`;
}

document.body.addEventListener("pointermove", show);
document.body.addEventListener("pointerdown", show);
addEventListener("scroll", hide);
addEventListener("beforeprint", () => document.querySelectorAll("details").forEach(each => each.open = true));

const contents = document.createElement("nav");
document.querySelectorAll("h2").forEach((heading, index) => {
  heading.id = `section-${index + 1}`;
  contents.append(Object.assign(document.createElement("a"), {href: `#${heading.id}`, text: heading.textContent}));
});
document.querySelector(".head").append(contents);

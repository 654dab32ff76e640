"use strict";
// Steps through the frames that player.go wrote. It computes no load, and sets names only as text.
{
  const player = document.querySelector(".player");
  const one = selector => player.querySelector(selector);
  const all = selector => [...player.querySelectorAll(selector)];

  const changes = JSON.parse(one(".changes").textContent);
  const shapes = all(".stage svg > *");
  const captions = all(".captions > p");
  const details = all(".links > div");
  const moves = all(".moves button");
  const last = changes.length - 1;

  const wordsOf = shape => shape.querySelector("title") ?? shape;
  const first = shapes.map(shape => ({
    class: shape.getAttribute("class") ?? "",
    color: shape.getAttribute("color") ?? "",
    text: wordsOf(shape).textContent,
  }));
  let shown = first;
  let current = 0;

  // Starting over from the first frame makes a step back the same as a step on.
  const paint = () => {
    const looks = [...first];
    for (const change of changes.slice(0, current + 1).flat()) {
      looks[change.shape] = change;
    }
    looks.forEach((look, i) => {
      if (look !== shown[i]) {
        shapes[i].setAttribute("class", look.class);
        shapes[i].setAttribute("color", look.color || "inherit");
        wordsOf(shapes[i]).textContent = look.text;
      }
    });
    shown = looks;
  };

  const show = frame => {
    current = Math.max(0, Math.min(last, frame));
    paint();
    moves.forEach((move, i) => {
      captions[i].hidden = details[i].hidden = i !== current;
      move.setAttribute("aria-current", i === current);
    });
    one(".position").textContent = captions[current].dataset.position;
    one(".slider").value = current;
    one(".back").setAttribute("aria-disabled", current === 0);
    one(".next").setAttribute("aria-disabled", current === last);
    // Only the list scrolls, and never the page.
    one(".moves").scrollTop = moves[current].offsetTop - one(".moves").clientHeight / 2;
  };

  one(".back").addEventListener("click", () => show(current - 1));
  one(".next").addEventListener("click", () => show(current + 1));
  one(".slider").addEventListener("input", event => show(event.target.valueAsNumber));
  moves.forEach((move, i) => {
    move.disabled = false;
    move.addEventListener("click", () => show(i));
  });
  document.addEventListener("keydown", event => {
    const way = {ArrowLeft: -1, ArrowRight: 1}[event.key];
    if (way && !(event.altKey || event.ctrlKey || event.metaKey || event.shiftKey)) {
      event.preventDefault();
      show(current + way);
    }
  });

  // Paper has every frame, one below another. Of a long plan, only the first and the last get a picture.
  const mostPictures = 24;
  const printed = document.querySelector(".frames");
  addEventListener("beforeprint", () => {
    const before = current;
    printed.replaceChildren(...captions.map((caption, i) => {
      const frame = document.createElement("div");
      const heading = Object.assign(document.createElement("h3"), {textContent: caption.dataset.position});
      frame.append(heading, Object.assign(document.createElement("p"), {textContent: caption.textContent}));
      if (last < mostPictures || i === 0 || i === last) {
        show(i);
        frame.append(one(".stage .sheets").cloneNode(true));
      }
      frame.append(...details[i].cloneNode(true).childNodes);
      return frame;
    }));
    show(before);
  });

  one(".slider").max = last;
  one(".after").remove();
  one(".bar").hidden = false;
  player.classList.add("live");
  show(0);
}

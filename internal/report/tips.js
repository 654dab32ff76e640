"use strict";
// A finger cannot hover, so a tap on a shape shows its words at the foot of the screen.
{
  const tip = document.querySelector(".tip");
  document.addEventListener("click", ({target}) => {
    const words = target.closest("svg > *")?.querySelector("title")?.textContent;
    document.querySelector(".tapped")?.classList.remove("tapped");
    tip.hidden = !words;
    if (words) {
      tip.textContent = words;
      target.classList.add("tapped");
    }
  });
}

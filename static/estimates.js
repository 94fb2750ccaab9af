// Reads each typed probability back as a frequency, and marks it on the scale. The server has the last word.
"use strict";

(() => {
  const DECADES = 6;
  const decimal = (text) => Number(text.replace(",", "."));
  const numeral = (sign) =>
    ({ "": 1, 百: 100, 千: 1000, 万: 10000 })[sign] ??
    ("一二三四五六七八九十".indexOf(sign) + 1 || Number(sign.replaceAll(",", "")));

  function probability(typed) {
    const text = typed.normalize("NFKC").replace("−", "-").trim();
    const parts = text.match(/^([\d,]*|十|百)([十百千万]?)分之([\d.]+|[一二三四五六七八九十])$/);
    if (parts) {
      const [many, unit, part] = parts.slice(1).map(numeral);
      return part / many / unit <= 1 ? part / many / unit : undefined;
    }
    const odds = text.match(/^([\d.,]+) ?(?:in|out of|de cada|de|en|din|la|od|u|\/) ?(\d[\d,. ']*)$/i);
    const value = odds
      ? decimal(odds[1]) / decimal(odds[2].replace(/[,. '](?=\d{3}(\D|$))/g, ""))
      : decimal(text.replace(/ ?%$/, "")) / (text.endsWith("%") ? 100 : 1);
    return value > 0 && value <= 1 ? value : undefined;
  }

  for (const ends of document.querySelectorAll(".ends")) {
    const format = new Intl.NumberFormat(document.documentElement.lang, { maximumSignificantDigits: 2 });
    function draw() {
      const values = [...ends.querySelectorAll("input")].map((input) => probability(input.value));
      const places = values.map((value) => `${Math.max(0, 100 + (100 * Math.log10(value ?? 1)) / DECADES)}%`);
      values.forEach((value, at) => {
        const said = value ? ends.dataset.readBack.replace("#", format.format(1 / value)) : "";
        ends.querySelectorAll("output")[at].textContent = said;
        const mark = ends.querySelectorAll("circle")[at];
        mark.setAttribute("cx", places[at]);
        mark.setAttribute("visibility", value ? "visible" : "hidden");
      });
      const span = ends.querySelector(".span");
      span.setAttribute("x1", places[1]);
      span.setAttribute("x2", places[0]);
      span.setAttribute("visibility", values[0] && values[1] ? "visible" : "hidden");
    }
    ends.addEventListener("input", draw);
    if ([...ends.querySelectorAll("input")].some((input) => input.value !== input.defaultValue)) draw();
  }
})();

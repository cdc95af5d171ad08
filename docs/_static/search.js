// A search result quotes its page as plain text, in which a formula would be raw LaTeX.
window.addEventListener("DOMContentLoaded", () => {
  if (typeof Search === "undefined") return;
  const letters = { omega: "ω", phi: "φ", lambda: "λ", sigma: "σ", le: "≤", ge: "≥", times: "×" };
  const plain = (latex) => {
    const text = latex
      .trim()
      .slice(2, -2)
      .replace(/\\([a-z]+)/g, (command, name) => letters[name] ?? command)
      .replace(/\^2(?!\d)/g, "²")
      .replaceAll("\\,", " ");
    return /[\\{}^_]/.test(text) ? "[formula]" : text;
  };
  const htmlToText = Search.htmlToText;
  Search.htmlToText = (html, anchor) => {
    const page = new DOMParser().parseFromString(html, "text/html");
    for (const formula of page.querySelectorAll(".math")) formula.replaceWith(plain(formula.textContent));
    for (const links of page.querySelectorAll(".lesson-links")) links.remove();
    return htmlToText(page.documentElement.outerHTML, anchor);
  };
});

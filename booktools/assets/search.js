// Ranks the passages that search.py has indexed, and lists them on the search page.
"use strict";

// What it is worth that a passage's name holds the query, by the kind of passage.
const WORTH = { page: 100, definition: 70, term: 56, section: 56, example: 30, exercise: 20, api: 22, work: 25 };
const WORTH_OF_A_RESULT = 54; // a theorem, an algorithm and the like
const FILLERS = new Set("a an and are by can do does for from how i in is it my of on or the to what when why with".split(" "));
const MOST_RESULTS = 40;
const MOST_FROM_A_PAGE = 4;
const SNIPPET = 240;

const stems = new Map();
// Enough to join "forecasting" with "forecasts", and American spelling with British.
function stem(word) {
  if (!stems.has(word)) {
    const plain = word.normalize("NFD").replace(/\p{M}|['’]s$/gu, "").toLowerCase();
    const root = plain
      .replace(/(?<=...)([iy])z(?=e|ing|ation)/, "$1s")
      .replace(/(?<=...)(ies|ied)$/, "y")
      .replace(/(?<=..[^s])s$/, "")
      .replace(/(?<=....)(ing|ed|ity|y)$/, "")
      .replace(/(?<=...)e$/, "")
      .replace(/(?<=...)ll$/, "l");
    stems.set(word, root);
  }
  return stems.get(word);
}

const WORD = /[\p{L}\p{M}\p{Nd}]+(?:['’]s\b|(?<=\d)\.\d+)?/gu;
const stemsOf = (text) => (text.match(WORD) ?? []).filter((word) => !FILLERS.has(word.toLowerCase())).map(stem);
const spaced = (words) => ` ${words.join(" ")} `;
const count = (text, piece) => text.split(piece).length - 1;

function prepare(pages) {
  return pages.flatMap((page) =>
    page.passages.map((passage) => {
      const words = stemsOf(passage.text);
      const name = passage.kind === "api" ? passage.name.replace(/^lswbook\.([a-z_]+\.)?/, "") : passage.name;
      return {
        ...passage,
        page,
        shortName: name,
        // An entry of the glossary may have several names, as "AIC, AICc, BIC" has.
        names: (passage.kind === "term" ? name.split(/[,(]/) : [name]).map(stemsOf),
        length: words.length,
        words: spaced([...words, ...stemsOf(passage.code)]),
        heading: spaced(stemsOf(`${passage.label} ${name}`)),
        title: spaced(stemsOf(page.passages[0].name)),
      };
    }),
  );
}

// Return the passages that hold every word, or failing that the most words, best first.
function rank(passages, query) {
  const code = query.trim().replace(/^(lb|lswbook|fc)\.([a-z_]+\.)?|\(.*\)$/g, "");
  const isCode = /^\s*(lb|lswbook|fc)\.|_/.test(query);
  const words = stemsOf(isCode ? code : query);
  const phrase = spaced(words);
  const holds = (passage, key) => passage.words.includes(key) || passage.heading.includes(key);
  // A word that the book lacks may be the start of one that it has.
  const keys = words.map((word) => (passages.some((p) => holds(p, ` ${word} `)) ? ` ${word} ` : ` ${word}`));
  const rarity = keys.map((key) => Math.log(1 + passages.length / (1 + passages.filter((p) => holds(p, key)).length)));
  const share = rarity.map((value) => value / rarity.reduce((a, b) => a + b));
  // If the query is a term of the glossary, the place that defines it leads.
  const entry = passages.find((p) => p.definedAt && p.names.some((name) => spaced(name) === phrase));

  const scored = passages.map((passage) => {
    const worth = (WORTH[passage.kind] ?? WORTH_OF_A_RESULT) * (passage.page.isReference && /page|section/.test(passage.kind) ? 0.5 : 1);
    const saturated = (times) => times / (times + 1 + passage.length / 300);
    let [score, held] = [0, 0];
    keys.forEach((key, k) => {
      const [inHeading, inTitle] = [passage.heading.includes(key), passage.title.includes(key)];
      held += holds(passage, key) || inTitle;
      score += share[k] * (20 * saturated(count(passage.words, key)) + 0.15 * worth * inHeading + 4 * inTitle);
    });
    if (words.length > 1) score += 15 * saturated(count(passage.words, phrase));
    const fits = passage.names.filter((name) => keys.every((key) => spaced(name).includes(key)));
    if (fits.length) score += worth * (0.5 + (0.5 * words.length) / Math.min(...fits.map((name) => name.length)));
    const defines = passage.anchor === entry?.definedAt;
    if (defines) [score, held] = [Math.max(score, WORTH.definition) + 40, keys.length];
    if (passage.label && spaced(stemsOf(passage.label)) === phrase) score += 200;
    if (isCode && passage.kind === "api" && `.${passage.shortName}`.endsWith(`.${code}`)) score += 200;
    return { passage, score, held: defines || keys.some((key) => holds(passage, key)) ? held : 0 };
  });
  const most = Math.max(1, ...scored.map((result) => result.held));
  const taken = new Map();
  const results = scored
    .filter((result) => result.held === most)
    .sort((a, b) => b.score - a.score)
    .map((result) => result.passage)
    .filter(({ page }) => taken.set(page, (taken.get(page) ?? 0) + 1).get(page) <= MOST_FROM_A_PAGE);
  return { results: results.slice(0, MOST_RESULTS), keys, hasEveryWord: most === keys.length };
}

function element(tag, className, ...children) {
  const made = Object.assign(document.createElement(tag), { className });
  made.append(...children);
  return made;
}

// The stretch of text that holds the most of the query's words, with those words marked.
function snippet({ text, kind }, keys) {
  const hits = [...text.matchAll(WORD)]
    .map((match) => ({ at: match.index, word: match[0], key: keys.find((key) => ` ${stem(match[0])} `.startsWith(key)) }))
    .filter((hit) => hit.key);
  const from = (start, room) => hits.filter((hit) => hit.at >= start && hit.at + hit.word.length <= start + room);
  const variety = (hit) => new Set(from(hit.at, SNIPPET / 2).map((near) => near.key)).size;
  const best = hits.reduce((a, b) => (variety(b) > variety(a) ? b : a), hits[0]);
  const fromTheTop = !best || best.at < SNIPPET / 2 || kind === "term";
  const start = fromTheTop ? 0 : text.lastIndexOf(" ", best.at - SNIPPET / 4) + 1;
  const end = (text + " ").indexOf(" ", Math.min(start + SNIPPET, text.length));
  const pieces = [start ? "… " : ""];
  let done = start;
  for (const hit of from(start, end - start)) {
    pieces.push(text.slice(done, hit.at), element("mark", "", hit.word));
    done = hit.at + hit.word.length;
  }
  return element("p", "context", ...pieces, text.slice(done, end), end < text.length ? " …" : "");
}

function listItem(passage, keys) {
  const { page, label, name, anchor } = passage;
  const link = element("a", "", label && name ? `${label} (${name})` : label || name);
  link.href = page.address + (anchor && `#${anchor}`);
  const place = [page.number && `Chapter ${page.number}`, anchor && page.passages[0].name].filter(Boolean).join(": ");
  return element("li", "", link, " ", element("span", "place", place), snippet(passage, keys));
}

// searchindex.js calls this.
function searchBook(pages) {
  const query = new URLSearchParams(location.search).get("q") ?? "";
  if (!query.trim()) return;
  const show = () => {
    const { results, keys, hasEveryWord } = rank(prepare(pages), query);
    const verdict = !results.length
      ? "Nothing was found. Check the spelling, or try another word."
      : hasEveryWord
        ? "The best matches come first."
        : "No passage has all of your words. These have the most.";
    document.querySelectorAll('input[name="q"]').forEach((input) => (input.value = query));
    document
      .getElementById("search-results")
      .replaceChildren(element("p", "search-summary", verdict), element("ul", "search", ...results.map((p) => listItem(p, keys))));
  };
  addEventListener("DOMContentLoaded", show);
}

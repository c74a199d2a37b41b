// Draws the lists of pairs from the JSON in the page, one screenful at a time. Text from the data only ever
// enters the page as text nodes.
"use strict";

const data = JSON.parse(document.getElementById("evidence").textContent);
const tables = [data.tables[0], data.tables[data.tables.length - 1]];
const PAGE_SIZES = [10, 25, 100, 500, 2500];
const PRINTED_WHOLE = 250; // pairs; of a longer list, the page on show is printed
const LONG_CELL = 500; // characters; a longer cell is folded around its marks
const MOST_SHOWN = 1500; // characters; the rest of a cell is folded, marks and all
const CONTEXT = 90;
const BARE_REPLY = /^\s*(yes|no)\.?\s*$/i; // it adds nothing to the verdict in the heading
const UNSAFE = /[\u0000-\u0008\u000b\u000c\u000e-\u001f\u007f-\u009f\u2028-\u202e\u2066-\u2069]/g;

const count = (number) => number.toLocaleString("en");
const printable = (child) => (typeof child === "string" ? child.replace(UNSAFE, "\ufffd") : child);
const fold = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();

function element(tag, properties, ...children) {
    const node = Object.assign(document.createElement(tag), properties);
    node.append(...children.flat().filter(Boolean).map(printable));
    return node;
}

// Splits a cell into plain, marked, plain... pieces. Marks count UTF-8 bytes, and may overlap.
function pieces(text, marks, side, column) {
    const bytes = new TextEncoder().encode(text);
    const marked = new Uint8Array(bytes.length);
    for (let i = 0; i < marks.length; i += 4)
        if (marks[i] === side && marks[i + 1] === column) marked.fill(1, marks[i + 2], marks[i + 2] + marks[i + 3]);
    const decoder = new TextDecoder();
    const found = [];
    for (let at = 0; at < bytes.length; ) {
        const next = marked.indexOf(1 - (found.length % 2), at);
        const end = next < 0 ? bytes.length : next;
        found.push(decoder.decode(bytes.subarray(at, end)));
        at = end;
    }
    return found;
}

// A button that stands for so many characters, until it is replaced by the nodes that `reveal` gives.
function unfolder(length, reveal) {
    const button = element("button", {}, `… ${count(length)} more characters …`);
    button.onclick = () => {
        reveal().forEach((node) => button.before(printable(node)));
        button.remove();
    };
    return button;
}

// Hides the middle of a long stretch, between words where it can.
function folded(text) {
    if (text.length < 3 * CONTEXT) return [text];
    const letters = Array.from(text);
    const start = letters.lastIndexOf(" ", CONTEXT) + 1 || CONTEXT;
    const end = letters.indexOf(" ", -CONTEXT) + 1 || letters.length - CONTEXT;
    if (end - start < CONTEXT) return [text];
    const button = unfolder(end - start, () => [letters.slice(start, end).join("")]);
    return [letters.slice(0, start).join(""), button, letters.slice(end).join("")];
}

function drawCell(texts, whole) {
    const draw = (text, i, show = (plain) => [plain]) => (i % 2 ? [element("mark", {}, show(text))] : show(text));
    const value = element("dd", { dir: "auto" });
    let hidden = texts.join("").length;
    const folds = hidden > LONG_CELL && !whole;
    for (const [i, text] of texts.entries()) {
        if (folds && hidden > CONTEXT && value.textContent.length > MOST_SHOWN) {
            value.append(unfolder(hidden, () => texts.flatMap((rest, k) => (k < i ? [] : draw(rest, k)))));
            break;
        }
        value.append(...draw(text, i, folds ? folded : undefined).map(printable));
        hidden -= text.length;
    }
    return value;
}

function drawRecord(pair, side, whole) {
    const [id, ...cells] = tables[side].records[pair.rows[side]];
    const fields = cells.flatMap((cell, column) => (cell
        ? [element("dt", {}, tables[side].columns[column]), drawCell(pieces(cell, pair.marks || [], side, column), whole)]
        : []));
    return element("dl", { className: "record" },
        element("dt", {}, "id"),
        element("dd", {}, element("b", {}, element("bdi", {}, id)),
            element("span", { className: "quiet" }, " in ", element("bdi", {}, tables[side].name))),
        fields);
}

function drawRule(values, rule) {
    const measures = values.map((value, i) => {
        const [name, threshold] = data.rules[rule][i];
        const text = value ? `${value[1] ? "✓" : "✗"} ${name}: ${value[0]}` : `${name}: not measured`;
        return element("span", { className: "measure" }, i > 0 && "or ",
            element("span", { className: !value ? "" : value[1] ? "passes" : "fails" }, text),
            element("span", { className: "quiet" }, ` (limit ${threshold})`));
    });
    return element("div", {}, element("span", { className: "quiet" }, `Rule ${rule + 1}  `), measures);
}

const failsFilter = (pair) => (pair.values || []).some((rule) => rule.every((value) => value && !value[1]));

function drawRules(pair) {
    if (!pair.values)
        return element("p", { className: "quiet" }, "Marks, distances and replies are left out this far down a long list.");
    const summary = failsFilter(pair) ? "Fails the filter, and was found another way" : "How it passes the filter";
    return pair.values.length > 0 && element("details", {}, element("summary", {}, summary), pair.values.map(drawRule));
}

function decision(pair) {
    const judge = { yes: "The judge said yes", no: "The judge said no", undecided: "The judge was undecided" };
    const said = (judge[pair.verdict] || "Not put to the judge") + (pair.withheld ? `, but ${pair.withheld}` : "");
    if (pair.by === "user" && !pair.outcome && !pair.withheld)
        return `${said}; confirmed by hand`;
    if (pair.by === "user")
        return `${said}; marked by hand as ${(pair.outcome || pair.verdict) === "yes" ? "a match" : "no match"}`;
    return pair.by === "inferred" ? `${said}; inferred from a sample` : said;
}

function drawPair({ pair, number }, whole) {
    const remark = (label, text) => text && element("p", {}, element("span", { className: "quiet" }, label), text);
    return element("article", { className: "pair" },
        element("header", {}, element("b", {}, `No. ${count(number)}`),
            element("span", { className: pair.by ? "hand" : "" }, decision(pair))),
        element("div", { className: "records" }, drawRecord(pair, 0, whole), drawRecord(pair, 1, whole)),
        remark("Judge’s reply: ", !BARE_REPLY.test(pair.reply) && pair.reply),
        remark("Judge’s reason, asked afterwards: ", pair.reason),
        remark("Second opinion: ", pair.second),
        remark("In the spot check, a person disagreed: ", pair.checked && (pair.checked === "yes" ? "a match" : "no match")),
        remark("Note: ", pair.note),
        drawRules(pair));
}

// A record is folded for searching once, however many pairs it is in.
const searchable = new Map();

function holds(pair, word) {
    return fold(pair.note || "").includes(word) || pair.rows.some((row, side) => {
        const record = tables[side].records[row];
        if (!searchable.has(record)) searchable.set(record, fold(record.join("\n")));
        return searchable.get(record).includes(word);
    });
}

function shuffled(items) {
    const mixed = [...items];
    for (let i = mixed.length - 1; i > 0; i--) {
        const other = Math.floor(Math.random() * (i + 1));
        [mixed[i], mixed[other]] = [mixed[other], mixed[i]];
    }
    return mixed;
}

// The ways to go through a list, by name: in order, at random, and each kind that it has.
function selections(all, name) {
    const only = (test) => all.filter(({ pair }) => test(pair));
    const kinds = [
        ["Failing the filter only", data[name].every((pair) => pair.values) ? only(failsFilter) : []],
        ["Inferred only", only((pair) => pair.by === "inferred")],
        ["Decided by hand only", only((pair) => pair.by === "user")],
    ];
    return new Map([["In input order", all], ["In random order", shuffled(all)],
        ...kinds.filter(([, items]) => items.length > 0 && items.length < all.length)]);
}

function showList(place) {
    const all = data[place.dataset.list].map((pair, i) => ({ pair, number: i + 1 }));
    if (all.length === 0) return place.append(element("p", { className: "quiet" }, "None."));
    const search = element("input", { type: "search", placeholder: "Search names, words or ids", ariaLabel: "Search" });
    const ways = selections(all, place.dataset.list);
    const way = element("select", { ariaLabel: "Order" }, [...ways.keys()].map((name) => new Option(name)));
    const size = element("select", { ariaLabel: "Pairs on a page" },
        PAGE_SIZES.map((n) => element("option", { value: n }, `${count(n)} a page`)));
    const page = element("select", { ariaLabel: "Page" });
    const status = element("p", { className: "quiet", role: "status" });
    const list = element("div", {});
    const turners = [];
    let found = all;

    function turner(step, label) {
        const button = element("button", {}, label);
        button.onclick = () => {
            page.selectedIndex += step;
            draw();
            if (place.getBoundingClientRect().top < 0) place.scrollIntoView();
        };
        turners.push(() => (button.disabled = !page.options[page.selectedIndex + step]));
        return button;
    }
    function show(first, most) {
        const shown = found.slice(first, first + most);
        const query = search.value.trim();
        const range = shown.length ? `Showing ${count(first + 1)}–${count(first + shown.length)}` : "None";
        status.textContent = `${range} of ${count(found.length || ways.get(way.value).length)}` +
            (query ? ` containing “${query}”` : "") + (way.selectedIndex ? `, ${way.value.toLowerCase()}.` : ".");
        if (shown.length < all.length)
            status.append(element("span", { className: "on-paper" }, " The HTML file holds the rest."));
        list.replaceChildren(...shown.map((item) => drawPair(item, Boolean(query))));
    }
    function draw() {
        show(page.selectedIndex * size.value, Number(size.value));
        turners.forEach((update) => update());
    }
    function filter() {
        const words = fold(search.value).split(/\s+/).filter(Boolean);
        found = ways.get(way.value).filter(({ pair }) => words.every((word) => holds(pair, word)));
        const pages = Math.max(1, Math.ceil(found.length / size.value));
        page.replaceChildren();
        for (let i = 1; i <= pages; i++) page.add(new Option(`Page ${count(i)} of ${count(pages)}`));
        draw();
    }

    search.oninput = way.onchange = size.onchange = filter;
    page.onchange = draw;
    const printsMore = () => found.length > size.value && found.length <= PRINTED_WHOLE;
    addEventListener("beforeprint", () => printsMore() && show(0, found.length));
    addEventListener("afterprint", () => printsMore() && draw());
    const controls = (...children) => element("div", { className: "controls" }, children);
    const above = controls(search, way);
    const below = controls(turner(-1, "Previous"), page, turner(1, "Next"), size);
    place.append(...(all.length > 1 ? [above, status] : []), list, ...(all.length > PAGE_SIZES[0] ? [below] : []));
    filter();
}

document.querySelectorAll("[data-list]").forEach(showList);

// On paper the matches can run to many pages, so the method goes before them. Nothing stays folded but the pairs' rules.
const [matches, methods] = ["matches", "methods"].map((id) => document.getElementById(id));
addEventListener("beforeprint", () => {
    matches.before(methods);
    document.querySelectorAll("section > details").forEach((details) => (details.open = true));
});
addEventListener("afterprint", () => matches.after(methods));

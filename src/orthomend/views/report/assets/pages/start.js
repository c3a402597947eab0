// Showing the page that the address names, and keeping the search box and Back in step with it.

const PAGES = {
  "": overviewPage,
  "/": overviewPage,
  "/groups": allGroupsPage,
  "/branches": branchesPage,
  "/dotplot": dotPlotPage,
  "/pseudogene": (options) => pseudogenePage(options.number - 1),
  "/methods": methodsPage,
  "/search": searchPage,
};
const TYPING_PAUSE = 200; // milliseconds

const MAIN = document.querySelector("main");
const SEARCH_BOX = byId("search");
const scrolledTo = new Map(); // for each entry of the browser's history
let onShow = {};
let turns = 0;
let typing;

function faultPage(message) {
  return {
    title: "Not shown",
    content: html("section", { class: "fault" }, pageHeading("This cannot be shown"), paragraph(message)),
  };
}

async function pageAt({ path, options }) {
  try {
    return await (Object.hasOwn(PAGES, path) ? PAGES[path](options) : namedPage(nameIn(path)));
  } catch (error) {
    console.error(error);
    return faultPage(error.message);
  }
}

/** Puts a page in place, and scrolls: to where the reader left it, to its point, or to its top. */
function display(page, path) {
  const staysPut = page.staysPut && path === onShow.path;
  const focused = document.activeElement;
  if (!history.state) history.replaceState({ entry: `${Date.now()} ${turns}` }, "");
  scrolledTo.set(onShow.entry, scrollY);
  onShow = { path, entry: history.state.entry };

  redraw(MAIN, page.content);
  document.title = `${page.title} · orthomend report`;
  for (const own of document.querySelectorAll("nav a"))
    own.ariaCurrent = own.hash === `#${path || "/"}` ? "page" : null;
  if (focused !== SEARCH_BOX) SEARCH_BOX.value = page.query ?? "";

  const landing = page.land && byId(page.land);
  if (scrolledTo.has(onShow.entry)) scrollTo(0, scrolledTo.get(onShow.entry));
  else if (landing) landing.scrollIntoView();
  else if (!staysPut) scrollTo(0, 0);
  const next = (focused.id && byId(focused.id)) || (!staysPut && (landing || MAIN).querySelector("h1, h2"));
  if (next) next.focus({ preventScroll: true });
}

async function showAddress() {
  const turn = ++turns;
  const address = currentAddress();
  clearTimeout(typing);
  MAIN.ariaBusy = "true";
  const page = await pageAt(address);
  if (turn !== turns) return; // The reader has gone on meanwhile.
  display(page, address.path);
  await Promise.all(whenShown.splice(0).map(async (work) => work())).catch((error) => {
    console.error(error);
    MAIN.append(html("section", { class: "fault" }, error.message));
  });
  if (turn === turns) MAIN.ariaBusy = "false";
}

/** All the typing of one search is one step for Back. */
function noteSearch() {
  const address = addressOf("/search", { q: SEARCH_BOX.value.trim() });
  if (currentAddress().path === "/search") history.replaceState(null, "", address);
  else history.pushState(null, "", address);
}

SEARCH_BOX.oninput = () => {
  turns++;
  clearTimeout(typing);
  MAIN.ariaBusy = "true";
  typing = setTimeout(() => {
    if (SEARCH_BOX.value.trim()) noteSearch();
    else if (currentAddress().path === "/search") history.replaceState(null, "", "#/");
    showAddress();
  }, TYPING_PAUSE);
};

byId("finder").onsubmit = async (event) => {
  event.preventDefault();
  const query = SEARCH_BOX.value.trim();
  if (!query) return;
  const turn = ++turns;
  clearTimeout(typing);
  MAIN.ariaBusy = "true";
  noteSearch();
  const best = await matchesOf(query).then(bestMatch, () => undefined);
  const address = best && (await describedMatch(best)).address;
  if (turn !== turns) return;
  if (address) {
    SEARCH_BOX.blur();
    history.pushState(null, "", address);
  }
  showAddress();
};

history.scrollRestoration = "manual";
addEventListener("hashchange", () => {
  SEARCH_BOX.blur();
  showAddress();
});
addEventListener("beforeprint", drawForPaper);
matchMedia("print").addEventListener("change", drawForPaper);
showAddress();

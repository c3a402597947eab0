// The address holds the view: #NAME for a gene or group, #/PAGE for any other, then ?its=options.

function addressOf(path, options = {}) {
  const given = Object.entries(options).filter(([, value]) => value !== undefined && value !== "");
  return `#${path}${given.length ? `?${new URLSearchParams(given)}` : ""}`;
}

/** The address of a gene or group. A colon is left readable, as in SPECIES:ID. */
const addressOfName = (name, options) => addressOf(encodeURIComponent(name).replaceAll("%3A", ":"), options);

function currentAddress() {
  const [path, ...query] = location.hash.slice(1).split("?");
  return { path, options: Object.fromEntries(new URLSearchParams(query.join("?"))) };
}

function nameIn(path) {
  try {
    return decodeURIComponent(path);
  } catch {
    return path; // A name that was typed with a percent sign.
  }
}

/** The current address, with some options changed. An empty one is dropped. */
function addressWith(changes) {
  const { path, options } = currentAddress();
  return addressOf(path || "/", { ...options, ...changes });
}

/** Notes a change within the view, such as a sorted list, without a step for Back to undo. */
function keepInAddress(changes) {
  history.replaceState(history.state, "", addressWith(changes));
}

function go(address) {
  location.hash = address;
}

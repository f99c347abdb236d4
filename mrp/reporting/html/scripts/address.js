// The address holds the place: `#item?id=FRAME`, `#table/actions?action=late&sort=-quantity`.

export function currentPlace() {
  const [path, ...query] = (location.hash.slice(1) || "overview").split("?");
  const [view, name] = path.split("/");
  return { path, view, name, query: new URLSearchParams(query.join("?")) };
}

export function address(path, query = {}) {
  const given = Object.entries(query).filter(([, value]) => (value ?? "") !== "");
  return given.length ? `#${path}?${new URLSearchParams(given)}` : `#${path}`;
}

export const itemAddress = (id, site) => address("item", { id, site });
export const tableAddress = (name, query) => address(`table/${name}`, query);

// A sort or a filter is kept in the address, but is no step for Back to undo.
export function amendAddress(changes) {
  const { path, query } = currentPlace();
  history.replaceState(history.state, "", address(path, { ...Object.fromEntries(query), ...changes }));
}

// The browser would restore the scroll before the view is drawn, so the page does it.
export function keepScrollOnLeaving() {
  history.scrollRestoration = "manual";
  addEventListener("click", (event) => event.target.closest("a") && saveScroll());
}

export function go(target) {
  saveScroll();
  location.hash = target;
}

export const savedScroll = () => history.state?.scroll ?? 0;
const saveScroll = () => history.replaceState({ scroll: scrollY }, "");

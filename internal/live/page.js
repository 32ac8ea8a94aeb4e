"use strict";
// Text from the bench goes in through textContent alone.
const $ = id => document.getElementById(id);
const set = (id, text) => { if ($(id).textContent !== text) $(id).textContent = text; };
const banner = (id, text) => { set(id, text); $(id).hidden = !text; };
const make = (tag, textContent, className = "") => Object.assign(document.createElement(tag), {textContent, className});

const silenceLimit = 12000; // more than two heartbeats
const secondTap = 500; // a tap this soon after a question appears was meant for the one before

let source, state, received = Date.now(), lost = false, refusal = "", shown = "", shownAt = 0, answered = "";

function connect() {
  source?.close();
  source = new EventSource("state" + location.search);
  source.onerror = () => { lost = true; tick(); };
  source.onmessage = message => {
    state = JSON.parse(message.data);
    received = Date.now();
    lost = false;
    if (state.end) source.close();
    draw();
  };
}

function draw() {
  const s = state, q = s.question;
  set("bench", "mcxbench on " + s.bench);
  document.title = `${q ? "Answer needed · " : ""}${s.done}/${s.planned} mcxbench`;
  banner("virtual", s.virtual ? `Virtual run. Simulated: ${s.virtual.join(", ")}.` : "");
  const phase = !s.end ? "Running" : s.end.interrupted ? "Interrupted" : s.end.stopped ? "Stopped" : "Finished";
  set("status", `${phase}: ${s.done} of ${s.planned} done`);
  Object.assign($("progress"), {max: s.planned || 1, value: s.done});
  $("counts").replaceChildren(...Object.entries(s.counts ?? {}).map(([v, n]) => make("span", `${n} ${v}`, "verdict " + v)));
  set("case", s.case ? s.case.id + (s.case.retry ? ` (retry ${s.case.retry})` : "") : "");
  set("title", s.case ? s.heading : s.end?.stopped ?? "");
  set("step", s.step ? `Step ${s.step.step}: ${s.step.text}` : "");
  set("stop", s.stopping ? "Stopping after this case" : "Stop after this case");
  $("warnings").replaceChildren(...(s.warnings ?? []).map(w => make("li", w)));
  $("verdicts").replaceChildren(...(s.verdicts ?? []).map(v => {
    const item = make("li", "");
    item.append(make("span", v.verdict, "verdict " + v.verdict), v.id);
    if (v.caution) item.append(` (${v.caution})`);
    if (v.reason) item.append(make("p", v.reason));
    return item;
  }));
  if (q && q.id !== shown) {
    [shown, shownAt, refusal] = [q.id, Date.now(), ""];
    set("kind", q.action ? "Do this on the handset" : "Look at the handset");
    set("text", q.text);
    set("yes", q.action ? "Done" : "Yes");
    set("no", q.action ? "Cannot" : "No");
  }
  tick();
}

function tick() {
  if (!state?.end && Date.now() - received > silenceLimit) {
    [lost, received] = [true, Date.now()];
    connect();
  }
  banner("trouble", lost ? "No contact with the bench. What is below may be old. Trying again." : refusal);
  if (!state) return;
  const left = of => Math.max(0, Math.ceil(of.left - (Date.now() - received) / 1000));
  const q = lost ? null : state.question;
  $("question").hidden = !q;
  $("yes").disabled = $("no").disabled = answered === shown || Date.now() - shownAt < secondTap;
  Object.assign($("stop"), {hidden: !!state.end, disabled: state.stopping || lost});
  set("answerLeft", q ? `${left(q)} s left` : "");
  set("wait", state.wait && !lost && left(state.wait) ? `Waiting up to ${left(state.wait)} s for ${state.wait.for}` : "");
}

async function post(path) {
  try {
    const response = await fetch(path + location.search, {method: "POST"});
    refusal = response.ok ? "" : await response.text();
  } catch {
    [refusal, answered] = ["That did not reach the bench. Try again.", ""];
  }
  tick();
}

for (const word of ["yes", "no"]) {
  $(word).onclick = () => { answered = shown; tick(); post(`answer/${shown}/${word}`); };
}
$("stop").onclick = () => confirm("Stop the run after this case?") && post("stop");
connect();
setInterval(tick, 250);

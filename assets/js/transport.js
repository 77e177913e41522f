// Asks the server through Dash callbacks: components/channels.py is the other end.
//
// Dash neither retries a failed request nor tells the page about it, so its requests pass through
// `carry`. The server keeps nothing between requests, which makes it safe to send one again.

import { config } from "./config.js";
import { toast } from "./ui/messages.js";

const TIMEOUT_MS = 90_000;
const GATEWAY_ERRORS = [502, 503, 504];
const MOST_TRIES = 6;
const waiting = new Map(); // channel → {serial, resolve}
let serial = 0;
let offlineToast = null;

export const setProps = (id, props) => window.dash_clientside.set_props(id, props);

/**
 * Resolves with the reply, which is {error} on a refusal, or null if the question was dropped
 * for a newer one on its channel.
 */
export function ask(channel, body) {
  drop(channel);
  return new Promise((resolve) => {
    waiting.set(channel, { serial: ++serial, resolve });
    setProps(`${channel}-request`, { data: { serial, body } });
  });
}

export function drop(channel) {
  waiting.get(channel)?.resolve(null);
  waiting.delete(channel);
}

/**
 * Gives a function to call whenever `question()` may have changed. One request is under way at a
 * time, so a dragged slider paints as often as the server can answer, and ends on its last value.
 */
export function follower(channel, question, receive, onBusy = () => {}) {
  let busy = false;
  let asked = null;
  return async function follow() {
    if (busy) return;
    const next = question();
    const key = next && JSON.stringify(next);
    onBusy(Boolean(next) && key !== asked);
    if (!next || key === asked) return;
    [busy, asked] = [true, key];
    const reply = await ask(channel, next.body);
    busy = false;
    if (reply) receive(reply, next);
    if (reply?.passing) asked = null;
    if (reply?.passing) setTimeout(follow, 2000);
    else queueMicrotask(follow);
  };
}

const jobSerials = new Map(); // a job's handle → the serial of the question that started it

async function carry(send, url, options) {
  const { output, inputs } = JSON.parse(options.body);
  const channel = output.match(/^(\w+)-reply\.data$/)?.[1];
  const job = new URL(url, location.href).searchParams.get("job");
  const mine = job ? jobSerials.get(job) : inputs[0].value?.serial;
  const settle = (reply) => {
    if (waiting.get(channel)?.serial === mine) {
      waiting.get(channel)?.resolve(reply);
      waiting.delete(channel);
    }
    return new Response(null, { status: 204 }); // the reply is delivered: Dash has nothing to update
  };
  if (options.body.length > config.maxRequestBytes) return settle({ error: config.tooLarge });

  for (let tries = 1; ; tries++) {
    const { status, text } = await attempt(send, url, options);
    const content = parse(text);
    if (status && (content || !GATEWAY_ERRORS.includes(status))) {
      offlineToast?.remove();
      offlineToast = null;
      if (status >= 400)
        return settle({ error: content?.message ?? `The server refused this (${status}).` });
      if (content?.job) jobSerials.set(content.job, mine);
      const reply = content?.response?.[`${channel}-reply`]?.data;
      // A job's start and its progress are Dash's own business.
      if (!reply && content && !content.response && !content.error) return new Response(text);
      return settle(reply ?? { error: "The job stopped before it finished. Start it again." });
    }
    if (tries > 1)
      offlineToast ??= toast("The server does not answer. Your edits are kept. Trying again…", {
        stay: true,
      });
    if (tries === MOST_TRIES)
      return settle({ error: "The server does not answer. Try again in a moment.", passing: true });
    await new Promise((resolve) => setTimeout(resolve, Math.min(150 * 2 ** tries, 2000)));
  }
}

async function attempt(send, url, options) {
  try {
    const response = await send(url, { ...options, signal: AbortSignal.timeout(TIMEOUT_MS) });
    return { status: response.status, text: await response.text() };
  } catch {
    return {};
  }
}

function parse(text) {
  try {
    return JSON.parse(text);
  } catch {
    return null;
  }
}

export function connect() {
  const send = window.fetch.bind(window);
  window.fetch = (url, options) =>
    String(url).includes("_dash-update-component") ? carry(send, url, options) : send(url, options);
}

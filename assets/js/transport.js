// Calls the server's Dash callbacks: components/channels.py is the other end.
//
// Quick questions are posted from here, which saves a pass through Dash's renderer on every edit.
// Jobs go through the renderer, which polls and cancels them. It neither retries a request nor
// tells the page that one failed, so its requests are carried from here too.
// A quick question changes nothing on the server, so it is safe to send one again. If a job's
// start is sent twice, the server ends the copy that nobody polls.

import { config } from "./config.js";
import { toast } from "./ui/messages.js";

const CALLBACKS = "_dash-update-component";
const TIMEOUT_MS = 90_000;
const GATEWAY_ERRORS = [502, 503, 504];
const MOST_TRIES = 6;
const send = window.fetch.bind(window);
const waiting = new Map(); // channel → {serial, resolve, hangUp}
const jobSerials = new Map(); // a job's handle → the serial of the question that started it
let serials = 0;
let offlineToast = null;

export const setProps = (id, props) => window.dash_clientside.set_props(id, props);

/** Resolves with the reply: {error} on a refusal, or null if dropped for a newer question. */
function question(channel, put) {
  drop(channel);
  return new Promise((resolve) => {
    const hangUp = new AbortController();
    waiting.set(channel, { serial: ++serials, resolve, hangUp });
    put(serials, hangUp.signal);
  });
}

function settle(channel, serial, reply) {
  const asked = waiting.get(channel);
  if (!asked || asked.serial !== serial) return;
  waiting.delete(channel);
  asked.resolve(reply);
}

/** Hanging up tells the server that it may stop work on the question. */
export function drop(channel) {
  const asked = waiting.get(channel);
  settle(channel, asked?.serial, null);
  asked?.hangUp.abort();
}

const replyIn = (content, channel) => content?.response?.[`${channel}-reply`]?.data;

export const ask = (channel, body) =>
  question(channel, async (serial, signal) => {
    const call = {
      output: `${channel}-reply.data`,
      outputs: { id: `${channel}-reply`, property: "data" },
      inputs: [{ id: `${channel}-request`, property: "data", value: { body } }],
      changedPropIds: [`${channel}-request.data`],
    };
    const options = {
      method: "POST",
      headers: { "Content-Type": "application/json" },
      body: JSON.stringify(call),
      signal,
    };
    const { content, failure } = await post(location.origin + config.prefix + CALLBACKS, options);
    settle(
      channel,
      serial,
      failure ??
        replyIn(content, channel) ?? {
          error: "The server's answer was not NetOUT's. Reload the page.",
        },
    );
  });

export const runJob = (channel, body) =>
  question(channel, (serial) => setProps(`${channel}-request`, { data: { serial, body } }));

/**
 * Gives a function to call whenever `next()` may give another {body}. One request is under way at
 * a time, so a dragged slider paints as often as the server can answer, and ends on its last value.
 */
export function follower(channel, next, receive, onBusy = () => {}) {
  let busy = false;
  let asked = null;
  let refused = false;
  return async function follow() {
    if (busy) return;
    const wanted = next();
    const key = wanted && JSON.stringify(wanted);
    busy = Boolean(wanted) && key !== asked;
    onBusy(busy);
    if (!wanted && refused) asked = null; // so that the user can try again
    if (!busy) return;
    asked = key;
    const reply = await ask(channel, wanted.body);
    busy = false;
    refused = Boolean(reply.error);
    receive(reply, wanted);
    if (!reply.passing) return queueMicrotask(follow);
    asked = null;
    setTimeout(follow, 2000);
  };
}

/** {content} with the answer's JSON, if it has any, or {failure} with a reply that explains. */
async function post(url, options) {
  if (options.body.length > config.maxRequestBytes) return { failure: { error: config.tooLarge } };
  for (let tries = 1; tries <= MOST_TRIES; tries++) {
    const { status, content } = await attempt(url, options);
    if (options.signal?.aborted) return {};
    if (status && (content || !GATEWAY_ERRORS.includes(status))) {
      offlineToast?.remove();
      offlineToast = null;
      if (status < 400) return { content };
      return { failure: { error: content?.message ?? `The server refused this (${status}).` } };
    }
    if (tries > 1)
      offlineToast ??= toast("The server does not answer. Your edits are kept. Trying again…", {
        stay: true,
      });
    await new Promise((resolve) => setTimeout(resolve, Math.min(150 * 2 ** tries, 2000)));
  }
  return {
    failure: { error: "The server does not answer. Try again in a moment.", passing: true },
  };
}

async function attempt(url, options) {
  // AbortSignal.any is too new for the oldest browsers that the page supports.
  const either = new AbortController();
  options.signal?.addEventListener("abort", () => either.abort());
  const timer = setTimeout(() => either.abort(new DOMException("", "TimeoutError")), TIMEOUT_MS);
  try {
    options.signal?.throwIfAborted();
    const response = await send(url, { ...options, signal: either.signal });
    const isJson =
      response.status !== 204 && response.headers.get("Content-Type")?.includes("json");
    return { status: response.status, content: isJson ? await response.json() : null };
  } catch (error) {
    // Sending slow work again would only pile it up on the server.
    const message = "The server took too long. Try a smaller network, or fewer periods.";
    return error.name === "TimeoutError" ? { status: 408, content: { message } } : {};
  } finally {
    clearTimeout(timer);
  }
}

async function carryForRenderer(url, options) {
  const { output, inputs } = JSON.parse(options.body);
  const channel = output.replace("-reply.data", "");
  const job = new URL(url, location.href).searchParams.get("job");
  const serial = job ? jobSerials.get(job) : inputs[0].value?.serial;
  const { content, failure } = await post(url, options);
  if (content?.job) jobSerials.set(content.job, serial);
  // A job's start and its progress are the renderer's own business.
  if (content && !content.response && !content.error)
    return new Response(JSON.stringify(content), {
      headers: { "Content-Type": "application/json" },
    });
  settle(
    channel,
    serial,
    failure ??
      replyIn(content, channel) ?? { error: "The job stopped before it finished. Start it again." },
  );
  return new Response(null, { status: 204 }); // the reply is delivered: there is nothing to update
}

export function connect() {
  window.fetch = (url, options) =>
    (String(url).includes(CALLBACKS) ? carryForRenderer : send)(url, options);
}

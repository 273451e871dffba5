import { forgetButton, retryButton } from '../sensor/actions.js';
import { get, poll } from '../shared/api.js';
import { h, patch } from '../shared/dom.js';
import { brief, bytes, count, duration, moment, plural, visible } from '../shared/format.js';
import { meter, section, subject, table } from '../shared/parts.js';
import { session } from '../shared/session.js';
import { firstSensor } from './first-sensor.js';
import { backlogIsHigh, onStatus } from './watch.js';

export function showStatus(main, _, signal) {
  document.title = 'Status · TvFleet';
  main.className = 'sheet';
  const quarantine = h('div', { hidden: true }), rest = h('div.stack');
  const version = h('span.note');
  main.append(h('header.view-head', h('h1', 'Status'), version), quarantine, rest);
  onStatus(status => patch(version, `TvFleet ${status.version}`), signal);
  const refresh = poll(async () => {
    const page = await get('sensors', { quarantined: true });
    quarantine.hidden = page.total === 0;
    patch(quarantine, quarantined(page, refresh));
  }, 3000, signal);
  onStatus(status => patch(rest,
    status.sensors === 0 && firstSensor(status),
    h('div.tiles', brokerTiles(status.bridges), influxTile(status.outputs), backlogTile(status)),
    h('div.pair',
      section('What became of the samples', counts('Outcome', status.samples, 'No samples yet.'), 'Since the start.'
        + (status.retimed ? ` ${count(status.retimed)} of the accepted had a wrong time, and got that of their arrival.` : '')),
      section('Refused messages', counts('Cause', status.refusedMessages, 'None.'), `Of ${plural(status.messages, 'message')}.`)),
    section('Nodes', silos(status.silos), `State is kept in ${status.store === 'redis' ? 'Redis' : 'SQLite'}.`),
    status.outputs.length > 0 && section('Outputs', outputs(status.outputs)),
    status.refusals.length > 0 && section('Latest refusals and warnings', refusals(status.refusals))), signal);
}

const quarantined = ({ total, sensors }, changed) => section('Quarantined sensors',
  table(['Sensor', 'Cause', '#Actions'], sensors.map(sensor => [
    subject(sensor.id),
    h('span.wrong.text', visible(sensor.quarantined)),
    h('div.buttons', retryButton(sensor.id, changed), forgetButton([sensor.id], changed))]), { stacked: true }),
  `${plural(total, 'sensor')} cannot run.${total > sensors.length ? ` These are the first ${sensors.length}.` : ''}`);

const tile = (title, state, wrong, ...lines) => h('section.card.tile', { class: wrong && 'troubled' },
  h('h2', title), h('p.state', state), lines.filter(Boolean).map(line => h('p.note', line)));

function brokerTiles(bridges) {
  if (bridges.length === 0) return tile('Broker', 'No bridge', true, 'Start one with tvfleet serve --role ingest.');
  return bridges.map(bridge => tile(
    bridges.length > 1 ? `Broker, by ${bridge.name}` : 'Broker',
    !bridge.connected ? 'Not connected' : !bridge.caughtUp ? 'Catching up' : bridge.builtIn ? 'Built in, listening' : 'Connected',
    !bridge.connected,
    bridge.broker,
    bridge.problem ?? `${plural(bridge.inFlight, 'message')} in flight, lag ${brief(+bridge.lag.toFixed(2))} s`));
}

function influxTile(all) {
  const influx = all.find(output => output.name === 'influx');
  return influx
    ? tile('InfluxDB', influx.problem ? 'Not writing' : 'Writing', !!influx.problem,
      influx.target, influx.problem ?? `${plural(influx.delivered, 'point')} written`)
    : tile('InfluxDB', 'Not in use', false, 'Only each sensor’s window is kept. Set influx.url to keep history.');
}

const backlogTile = status => tile('Backlog', status.backlogBytes ? bytes(status.backlogBytes) : 'Empty', backlogIsHigh(status),
  meter(status.backlogBytes / status.maxBacklogBytes),
  status.backlogLasts != null && `At this pace it is full in about ${duration(status.backlogLasts)}.`,
  `Holds up to ${bytes(status.maxBacklogBytes)} while InfluxDB is away.`);

function counts(heading, byName, whenEmpty) {
  const rows = Object.entries(byName).filter(([, number]) => number > 0).sort(([a], [b]) => a.localeCompare(b, 'en'));
  return rows.length ? table([heading, '#Count'], rows.map(([name, number]) => [name, count(number)])) : h('p.note', whenEmpty);
}

export const refusals = list => table(['Time', 'Cause', 'Message'], list.map(refusal => [
  h('span.nowrap', moment(refusal.time)),
  [h('strong', refusal.cause), h('div.note', visible(refusal.detail))],
  [h('div.text', visible(refusal.topic)), h('code.text', visible(refusal.payload))]]), { stacked: true });

const silos = list => table(['Address', 'State', '#Sensors', '#Memory', '#Up for'], list.map(silo => [
  silo.address,
  silo.problems.length ? silo.problems.map(problem => h('div.wrong.text', problem))
    : silo.catchingUp ? `Watching, and catching up on the restoration of ${count(silo.catchingUp)}` : 'Running',
  count(silo.sensors),
  bytes(silo.memoryBytes),
  duration(Math.max(0, session.now() - Date.parse(silo.started)) / 1000)]), { stacked: true });

const loss = number => h('span', { class: number > 0 && 'wrong' }, count(number));

const outputs = list => table(['Name', 'State', '#Waiting', '#Delivered', '#Rejected', '#Dropped'], list.map(output => [
  [output.name, h('div.note', output.target)],
  output.problem ? h('span.wrong.text', output.problem) : 'Working',
  count(output.waiting), count(output.delivered), loss(output.rejected), loss(output.dropped)]), { stacked: true });

// Writes mavlink_frames.json: each message that Transect knows, as npm's node-mavlink encodes it.
const fs = require('fs');
const { minimal, standard, common, ardupilotmega, MavLinkProtocolV2 } = require('node-mavlink');

const registry = { ...minimal.REGISTRY, ...standard.REGISTRY, ...common.REGISTRY, ...ardupilotmega.REGISTRY };
const ids = [0, 1, 2, 20, 22, 24, 33, 40, 43, 44, 46, 47, 51, 73, 75, 76, 77, 86, 87, 132, 193, 251, 253, 11038, 242];
const usedExtensions = ['mission_type', 'signal_quality', 'progress', 'target_system', 'target_component'];
let count = 0;

function isFilled(field) {
  return field.type !== 'float[]' && (!field.extension || usedExtensions.includes(field.source));
}

function valueFor(field) {
  const n = ++count;
  if (field.type.startsWith('char')) return `text${n}`;
  if (field.type === 'float') return n / 4 - 9;
  const magnitude = (n * 2654435761) % 2 ** Math.min(8 * field.size - 1, 40);
  return field.type.startsWith('int') ? -magnitude : magnitude;
}

const lines = ids.map((id) => {
  const message = new registry[id]();
  const fields = {};
  for (const field of registry[id].FIELDS.filter(isFilled)) {
    fields[field.source] = valueFor(field);
    message[field.name] = field.type.includes('64') ? BigInt(fields[field.source]) : fields[field.source];
  }
  return JSON.stringify({ id, fields, frame: new MavLinkProtocolV2(7, 9).serialize(message, 3).toString('hex') });
});
fs.writeFileSync(`${__dirname}/mavlink_frames.json`, `[${lines.join(',\n')}]\n`);

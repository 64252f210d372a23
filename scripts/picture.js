// Captures docs/wizard.svg from a real run of the demo: the choice of bump, the changes behind it, and the preview.
import { writeFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { spawn } from '@lydell/node-pty';
import xterm from '@xterm/headless';

const [COLUMNS, ROWS, CELL_WIDTH, CELL_HEIGHT, MARGIN] = [80, 24, 8.4, 18, 16];
const [BACKGROUND, FOREGROUND] = ['#16181d', '#dfe2e8'];
const PALETTE = { 1: '#f47067', 2: '#6bc46d', 3: '#e3b341', 6: '#56c7d4' };

const emulator = new xterm.Terminal({ cols: COLUMNS, rows: ROWS, allowProposedApi: true });
const env = { PATH: process.env.PATH, TERM: 'xterm-256color' };
const demo = spawn(process.execPath, [fileURLToPath(new URL('demo.js', import.meta.url))], {
  cols: COLUMNS,
  rows: ROWS,
  env,
});
demo.onData((data) => emulator.write(data));
const lines = () => Array.from({ length: ROWS }, (_, row) => emulator.buffer.active.getLine(row));

async function screenWith(text) {
  while (!lines().some((line) => line.translateToString().includes(text))) await sleep(50);
  await sleep(500);
  const used = lines().findLastIndex((line) => line.translateToString(true) !== '') + 1;
  return lines().slice(0, used).map(runsOf);
}

/** Stretches of one style, each with its column, so that the picture holds in any monospace font. */
function runsOf(line) {
  const runs = [];
  for (let column = 0; column < COLUMNS; column++) {
    const cell = line.getCell(column);
    const style = {
      color: PALETTE[cell.getFgColor()] ?? FOREGROUND,
      bold: cell.isBold(),
      dim: cell.isDim(),
      inverse: cell.isInverse(),
    };
    const [character, last] = [cell.getChars().trim(), runs.at(-1)];
    if (
      last?.column + last?.text.length === column &&
      character &&
      JSON.stringify(last.style) === JSON.stringify(style)
    )
      last.text += character;
    else if (character) runs.push({ column, text: character, style });
  }
  return runs;
}

function drawn({ column, text, style: { color, bold, dim, inverse } }, row) {
  const [x, y, width] = [MARGIN + column * CELL_WIDTH, MARGIN + row * CELL_HEIGHT, text.length * CELL_WIDTH].map(
    (value) => value.toFixed(1),
  );
  const box = inverse ? `<rect x="${x}" y="${y}" width="${width}" height="${CELL_HEIGHT}" fill="${color}"/>` : '';
  const look = `fill="${inverse ? BACKGROUND : color}"${bold ? ' font-weight="bold"' : ''}${dim ? ' opacity=".6"' : ''}`;
  return `${box}<text x="${x}" y="${Number(y) + 13}" textLength="${width}" ${look}>${text.replace(/[&<]/g, (sign) => `&#${sign.charCodeAt(0)};`)}</text>`;
}

const bump = await screenWith('recommended');
demo.write('c');
const changes = await screenWith('source/dimmer.js');
demo.write('\r\r');
await screenWith('● Preview');
demo.write('\x1b[C'.repeat(3));
const preview = await screenWith('file 4 of');
demo.write('q');

const rows = [...bump, [], [], ...changes, [], [], ...preview];
const dividers = [bump.length + 1, bump.length + changes.length + 3];
const [width, height] = [COLUMNS * CELL_WIDTH + 2 * MARGIN, rows.length * CELL_HEIGHT + 2 * MARGIN];
writeFileSync(
  new URL('../docs/wizard.svg', import.meta.url),
  `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" font-family="'DejaVu Sans Mono',Menlo,Consolas,monospace" font-size="14">
<rect width="${width}" height="${height}" rx="8" fill="${BACKGROUND}"/>
${dividers.map((row) => `<rect y="${MARGIN + row * CELL_HEIGHT}" width="${width}" height="1" fill="#3a3f4a"/>`).join('\n')}
${rows.map((runs, row) => runs.map((run) => drawn(run, row)).join('')).join('\n')}
</svg>
`,
);

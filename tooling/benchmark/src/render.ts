export function table(header: readonly string[], rows: readonly (readonly string[])[]): string {
  return [header, header.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |`).join("\n");
}

const [LABEL_WIDTH, BAR_WIDTH, ROW_HEIGHT, TOP] = [260, 420, 26, 40];

/** A bar for each contender, the fastest first. */
export function chart(
  title: string,
  bars: readonly { name: string; value: number; isOurs: boolean }[],
): string {
  const sorted = bars.toSorted((a, b) => b.value - a.value);
  const rows = sorted.map(({ name, value, isOurs }, i) => {
    const [y, width] = [TOP + i * ROW_HEIGHT, Math.round((value / sorted[0].value) * BAR_WIDTH)];
    return (
      `<text x="${LABEL_WIDTH - 8}" y="${y + 14}" text-anchor="end">${name}</text>` +
      `<rect x="${LABEL_WIDTH}" y="${y}" width="${width}" height="18" fill="${isOurs ? "#1f6feb" : "#9aa4af"}"/>` +
      `<text x="${LABEL_WIDTH + width + 6}" y="${y + 14}">${value.toFixed(1)}</text>`
    );
  });
  const size = `width="${LABEL_WIDTH + BAR_WIDTH + 50}" height="${TOP + bars.length * ROW_HEIGHT + 8}"`;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" ${size} font-family="sans-serif" font-size="13" role="img">`,
    `<title>${title}</title><rect ${size} fill="#fff"/><text x="12" y="24" font-weight="bold">${title}</text>`,
    ...rows,
    "</svg>\n",
  ].join("\n");
}

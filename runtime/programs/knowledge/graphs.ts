/** Draws a topic's neighbourhood, with Graphviz and resvg as WebAssembly and a font of our own. */
import type * as Resvg from "@resvg/resvg-wasm";
import type * as Graphviz from "@viz-js/viz";
import { decodeText, encodeText } from "../../base/bytes.ts";
import { loadLibrary, readLibraryFile } from "../../base/libraries.ts";
import { readableUnicode } from "../../base/readable.ts";
import type { Association, Topic, TopicMap } from "./topic_map.ts";

const FONT = "DejaVu Sans";
const MOST_EDGES = 40;
const LONGEST_LABEL = 120;
const PNG_ZOOM = 1.5;

const LOOKS = {
  graphAttributes: { rankdir: "LR", pad: 0.15, nodesep: 0.2, ranksep: 0.25, fontname: FONT, fontsize: 9 },
  nodeAttributes: {
    shape: "box",
    style: "rounded,filled",
    color: "#c5d3ea",
    fillcolor: "#eef3fc",
    fontcolor: "#1b2330",
    fontname: FONT,
    fontsize: 11,
    height: 0.36,
    margin: "0.16,0.06",
  },
  edgeAttributes: { color: "#98a3b5", fontcolor: "#5d6879", fontname: FONT, fontsize: 9, arrowsize: 0.7 },
};
const CENTRE = { color: "#2563c9", fillcolor: "#2563c9", fontcolor: "white" };

/** Graphviz reads backslash escapes and entities in labels. */
function label(text: string): string {
  const characters = [...readableUnicode(text)];
  const shown = characters.slice(0, LONGEST_LABEL).join("") +
    (characters.length > LONGEST_LABEL ? "..." : "");
  return shown.replace(/(.{18,}?) (?=.{6})/g, "$1\n").replaceAll("\\", "\\\\").replaceAll("&", "&amp;");
}

function neighbourhood(map: TopicMap, centres: readonly Topic[]): Graphviz.Graph {
  const links = centres.flatMap((topic): Omit<Association, "backward">[] => [
    ...map.relationsOf(topic).map(({ association }) => association),
    ...map.membersOf(topic.name).map((from) => ({ from, forward: "is a", to: topic })),
  ]);
  const shown = [...new Set(links)].slice(0, MOST_EDGES);
  const topics = [...new Set([...centres, ...shown.flatMap(({ from, to }) => [from, to])])];
  const nodeOf = (topic: Topic) => `topic${topics.indexOf(topic)}`;
  const note = links.length > MOST_EDGES ? `and ${links.length - MOST_EDGES} more` : "";
  return {
    ...LOOKS,
    name: "neighbourhood",
    graphAttributes: { ...LOOKS.graphAttributes, label: note },
    nodes: topics.map((topic) => ({
      name: nodeOf(topic),
      attributes: { label: label(topic.name), ...centres.includes(topic) ? CENTRE : {} },
    })),
    edges: shown.map(({ from, forward, to }) => ({
      tail: nodeOf(from),
      head: nodeOf(to),
      attributes: { label: ` ${label(forward)} ` },
    })),
  };
}

/** resvg may be started only once in a process. */
let rasteriser: Promise<typeof Resvg> | undefined;

async function startRasteriser(): Promise<typeof Resvg> {
  const library = loadLibrary<typeof Resvg>("@resvg/resvg-wasm");
  await library.initWasm(readLibraryFile("@resvg/resvg-wasm/index_bg.wasm"));
  return library;
}

export class Draughtsman {
  private font: Uint8Array | undefined;

  private constructor(private readonly graphviz: Graphviz.Viz, private readonly map: TopicMap) {}

  static async open(map: TopicMap): Promise<Draughtsman> {
    return new Draughtsman(await loadLibrary<typeof Graphviz>("@viz-js/viz").instance(), map);
  }

  /** Topics of one name in several types share a drawing. */
  svg(centres: readonly Topic[]): string {
    const svg = this.graphviz.renderString(neighbourhood(this.map, centres), { format: "svg" });
    // Ids would clash where several drawings stand in one page, and the titles are only our node numbers.
    const plain = svg.replace(/(?<=<g) id="\w+"|<title>.*?<\/title>\n|<!--.*?-->\n|<!DOCTYPE.*?>\n/gs, "");
    return encodeText(plain.replaceAll(`font-family="${FONT}"`, `font-family="${FONT},Verdana,sans-serif"`));
  }

  async png(svg: string): Promise<Uint8Array> {
    const { Resvg } = await (rasteriser ??= startRasteriser());
    this.font ??= readLibraryFile("dejavu-fonts-ttf/ttf/DejaVuSans.ttf");
    const renderer = new Resvg(decodeText(svg), {
      fitTo: { mode: "zoom", value: PNG_ZOOM },
      font: { fontBuffers: [this.font], defaultFontFamily: FONT },
    });
    const image = renderer.render();
    try {
      return image.asPng();
    } finally {
      image.free();
      renderer.free();
    }
  }
}

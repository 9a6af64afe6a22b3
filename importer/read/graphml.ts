import type { Content } from './text.ts';
import { readXml } from './xml.ts';

/** An element's own attributes, and its data by their names. */
export type GraphItem = Record<string, string>;

/** Streams the nodes and edges of a GraphML file, as OSMnx writes it. Returns the graph's own data. */
export async function readGraphMl(
  content: Content,
  take: (kind: 'node' | 'edge', item: GraphItem, graph: GraphItem) => void,
): Promise<GraphItem> {
  const names = new Map<string, string>();
  const graph: GraphItem = Object.create(null);
  let [item, key] = [graph, ''];
  await readXml(content, {
    open(element, attributes) {
      if (element === 'key') names.set(attributes.id, attributes['attr.name']);
      else if (element === 'data') key = names.get(attributes.key) ?? attributes.key;
      else if (element === 'graph') Object.assign(graph, attributes);
      else if (element === 'node' || element === 'edge') item = { ...attributes };
    },
    close(element, text) {
      if (element === 'data') item[key] ??= text;
      if (element !== 'node' && element !== 'edge') return;
      take(element, item, graph);
      item = graph;
    },
  });
  // Older graphs have {'init': 'epsg:4326'}.
  return { ...graph, crs: /epsg:\d+/i.exec(graph.crs ?? '')?.[0] ?? graph.crs };
}

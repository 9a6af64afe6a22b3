import { SaxesParser } from 'saxes';
import { InputError, messageOf } from '../../shared/errors.ts';
import { bytesOf, type Content } from './text.ts';

export interface XmlListener {
  open(name: string, attributes: Readonly<Record<string, string>>): void;
  /** `text` is what stood after the element's last tag. */
  close?(name: string, text: string): void;
}

/** Streams an XML file of any size. */
export async function readXml(content: Content, listener: XmlListener): Promise<void> {
  const [parser, decoder] = [new SaxesParser(), new TextDecoder()];
  let text = '';
  parser.on('opentag', ({ name, attributes }) => {
    text = '';
    listener.open(name, attributes as Record<string, string>);
  });
  parser.on('text', (piece) => {
    text += piece;
  });
  parser.on('closetag', ({ name }) => listener.close?.(name, text));
  try {
    for await (const bytes of bytesOf(content)) parser.write(decoder.decode(bytes, { stream: true }));
    parser.close();
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(
      `${content.path} is not valid XML: ${messageOf(error)} Give a whole file; a download may have been cut short.`,
    );
  }
}

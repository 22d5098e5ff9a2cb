import { EditedFile } from "../files/edit/edited_file.ts";

export class XmlFile extends EditedFile {
  constructor(path: string, _bytes: Uint8Array, _isEmptied: boolean) {
    super(path);
  }

  override changedContent(): undefined {}
}

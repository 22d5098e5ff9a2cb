/**
 * Marks the use of an import that most runs never reach. Here it gives its argument back. The build moves the
 * import's module into a piece that is loaded at this call, since start-up time grows with the code that is
 * loaded. The argument must be the bare name of an import that the file uses in no other way but as a type.
 */
export function onDemand<Imported>(imported: Imported): Imported {
  return imported;
}

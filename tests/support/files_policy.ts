/** A policy of files promises whose bodies are written in place: `perms { mode => "644"; }`. */
export function filesPolicy(promises, rest = "") {
  const bodies = [];
  const text = promises.replace(/(\w+) \{((?:[^{}]|\{[^{}]*\})*)\}/g, (_, type, settings) => {
    bodies.push(`body ${type} body${bodies.length} {\n${settings}\n}`);
    return `${type} => body${bodies.length - 1}`;
  });
  return [`bundle agent main { files:\n${text}\n}`, ...bodies, rest].join("\n");
}

import { text } from "../language/kinds.ts";

/** What cf-know and cf-report both take for their HTML pages. */
export const PAGE_ATTRIBUTES = {
  query_engine: text("The address of a web page that answers queries; links go to it with `?next=NAME`."),
  style_sheet: text("The address of a style sheet for HTML pages, applied after the built-in one."),
  html_banner: text("HTML that is put, as it is, at the top of each page."),
};

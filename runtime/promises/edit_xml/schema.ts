/** The attributes of the promises in edit_xml bundles. */
import { text } from "../../language/kinds.ts";

export const XML_ATTRIBUTES = {
  select_xpath: text("An XPath for the one element that is edited."),
  build_xpath: text(
    "An XPath whose elements are made first, if they are missing; it also selects, by default.",
  ),
};

export const SET_ATTRIBUTE_ATTRIBUTES = {
  ...XML_ATTRIBUTES,
  attribute_value: text("The attribute's value."),
};

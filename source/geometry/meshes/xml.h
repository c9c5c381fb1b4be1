#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

namespace perideal
{
struct XmlElement
{
  /// The value of an attribute, or `otherwise` if the element has no such one.
  std::string attribute(const std::string &key, const std::string &otherwise = "") const;

  /// The children with a given name, in their order.
  std::vector<const XmlElement *> all(std::string_view child_name) const;

  std::string name;
  std::map<std::string, std::string> attributes;
  /// The characters that stand directly in the element, and not in one of its children.
  std::string text;
  std::vector<XmlElement> children;
};

struct XmlDocument
{
  XmlElement root;
  /// The bytes behind the opening tag at which the parser stopped. They need not be XML.
  std::string_view rest;
};

/// Parses a text in UTF-8 with Expat, up to its end or to the opening tag of an element named
/// `last`. A document type is refused, so no entity is expanded and no other file is opened. Throws
/// a std::runtime_error with the cause.
XmlDocument parse_xml(std::string_view text, std::string_view last);
} // namespace perideal

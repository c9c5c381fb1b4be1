#include "geometry/meshes/xml.h"

#include "base/text.h"

#include <expat.h>

#include <memory>
#include <optional>

namespace perideal
{
namespace
{
/// Builds the tree of a document from Expat's events.
class XmlTreeBuilder
{
public:
  explicit XmlTreeBuilder(std::string_view last)
      : parser_(XML_ParserCreate("UTF-8"), XML_ParserFree), last_(last), open_{&top_}
  {
    if (!parser_)
      throw std::bad_alloc();
    XML_SetUserData(parser_.get(), this);
    XML_SetElementHandler(
        parser_.get(),
        [](void *self, const char *name, const char **pairs) { of(self).open(name, pairs); },
        [](void *self, const char *) { of(self).open_.pop_back(); });
    XML_SetCharacterDataHandler(parser_.get(), [](void *self, const char *text, int length) {
      of(self).open_.back()->text.append(text, length);
    });
    XML_SetStartDoctypeDeclHandler(parser_.get(),
                                   [](void *self, const char *, const char *, const char *, int) {
                                     of(self).refuse("it declares a document type");
                                   });
  }

  XmlDocument parse(std::string_view text) &&
  {
    constexpr std::size_t chunk_size = 1 << 20;
    XML_Status status = XML_STATUS_OK;
    for (std::size_t done = 0; done < text.size() && status == XML_STATUS_OK; done += chunk_size) {
      const std::string_view chunk = text.substr(done, chunk_size);
      status = XML_Parse(parser_.get(), chunk.data(), static_cast<int>(chunk.size()), XML_FALSE);
    }
    const bool is_sound_so_far = status == XML_STATUS_OK;
    if (is_sound_so_far)
      status = XML_Parse(parser_.get(), nullptr, 0, XML_TRUE);

    if (!refusal_.empty())
      throw std::runtime_error(refusal_);
    if (status == XML_STATUS_OK || stop_)
      return {std::move(top_.children.at(0)), text.substr(stop_.value_or(text.size()))};
    if (is_sound_so_far)
      throw std::runtime_error("it is truncated: it ends within its XML");
    throw std::runtime_error(
        concat("line ", XML_GetCurrentLineNumber(parser_.get()),
               " is no sound XML: ", XML_ErrorString(XML_GetErrorCode(parser_.get()))));
  }

private:
  static XmlTreeBuilder &of(void *self) { return *static_cast<XmlTreeBuilder *>(self); }

  void open(const char *name, const char **pairs)
  {
    constexpr std::size_t deepest = 64;
    XmlElement &element = open_.back()->children.emplace_back();
    element.name = name;
    for (; *pairs != nullptr; pairs += 2)
      element.attributes[pairs[0]] = pairs[1];
    open_.push_back(&element);
    if (open_.size() > deepest)
      refuse("its XML is nested too deeply");
    if (name == last_) {
      stop_ = XML_GetCurrentByteIndex(parser_.get()) + XML_GetCurrentByteCount(parser_.get());
      XML_StopParser(parser_.get(), XML_FALSE);
    }
  }

  /// An exception must not pass through Expat, so the cause is kept until it returns.
  void refuse(const char *cause)
  {
    refusal_ = cause;
    XML_StopParser(parser_.get(), XML_FALSE);
  }

  std::unique_ptr<XML_ParserStruct, decltype(&XML_ParserFree)> parser_;
  std::string_view last_;
  /// The parent of the document's root.
  XmlElement top_;
  /// The elements whose closing tags are still to come, from the outermost.
  std::vector<XmlElement *> open_;
  /// The offset behind the opening tag of the last element, once it is met.
  std::optional<std::size_t> stop_;
  std::string refusal_;
};
} // namespace

std::string XmlElement::attribute(const std::string &key, const std::string &otherwise) const
{
  const auto found = attributes.find(key);
  return found == attributes.end() ? otherwise : found->second;
}

std::vector<const XmlElement *> XmlElement::all(std::string_view child_name) const
{
  std::vector<const XmlElement *> found;
  for (const XmlElement &child : children)
    if (child.name == child_name)
      found.push_back(&child);
  return found;
}

XmlDocument parse_xml(std::string_view text, std::string_view last)
{
  return XmlTreeBuilder(last).parse(text);
}
} // namespace perideal

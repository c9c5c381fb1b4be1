#pragma once

#include "geometry/meshes/vtk_grid.h"
#include "geometry/meshes/xml.h"

namespace perideal
{
/// Decodes the DataArray elements of a file in VTK's XML format. Their numbers are text, or binary
/// data that may be compressed, and that stand in the element or are appended to the file.
class VtuArrays
{
public:
  /// Fills `out` from a compressed block, and returns whether that is sound and has just this size.
  using Unpacker = bool (*)(std::string_view block, std::string &out);

  /// The document must outlive this object.
  explicit VtuArrays(const XmlDocument &document);

  /// Throws a std::runtime_error if the array holds no numbers, or is damaged.
  std::vector<double> numbers_in(const XmlElement &array) const;

private:
  std::string bytes_in(std::string_view data, bool is_base64) const;

  ByteOrder order_;
  /// Whether the sizes before binary data have 64 bits rather than 32.
  bool has_long_sizes_;
  /// Null if the data are not compressed.
  Unpacker unpack_;
  std::string_view appended_;
  bool appended_is_base64_ = false;
};
} // namespace perideal

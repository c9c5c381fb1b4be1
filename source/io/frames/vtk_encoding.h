#pragma once

#include <cstddef>
#include <string>

namespace perideal
{
/// Appends the content of a binary DataArray of VTK's XML files: a header and one zlib block, each
/// in base64.
void append_vtk_data(const void *data, std::size_t bytes, std::string &text);
} // namespace perideal

#pragma once

#include <cstdint>
#include <filesystem>
#include <string>

namespace perideal
{
/// The most bytes that a geometry file may have, also after it is unpacked.
constexpr std::uintmax_t largest_geometry_file = std::uintmax_t{4} << 30;

/// All bytes of a file. Throws a std::runtime_error if it cannot be read, or is too large.
std::string bytes_of(const std::filesystem::path &file);

/// Turns a text in UTF-16 into UTF-8. All else is left as it is, because the formats that begin as
/// text may go on with binary data.
std::string narrowed(std::string bytes);
} // namespace perideal

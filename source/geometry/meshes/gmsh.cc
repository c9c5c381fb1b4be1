#include "base/text.h"
#include "geometry/meshes/formats.h"
#include "geometry/scanner.h"

namespace perideal
{
namespace
{
const CellType &gmsh_type_numbered(std::int64_t number)
{
  static const std::map<std::int64_t, CellType> types = [] {
    std::map<std::int64_t, CellType> all{{15, {CellShape::other, "."}},
                                         {1, {CellShape::other, ". ."}},
                                         {8, {CellShape::other, ". . ."}}};
    // These are Gmsh's numbers for the types, and their numbers of nodes.
    const std::map<int, int> polygons{{2, 3}, {9, 6}, {3, 4}, {16, 8}, {10, 9}};
    const std::map<int, int> solids{{4, 4},   {11, 10}, {7, 5}, {19, 13}, {14, 14}, {6, 6},
                                    {18, 15}, {13, 18}, {5, 8}, {17, 20}, {12, 27}};
    for (const int dim : {2, 3})
      for (const auto &[type, n_nodes] : dim == 2 ? polygons : solids)
        all.emplace(type, *gmsh_cell_type(dim, n_nodes));
    return all;
  }();
  const auto found = types.find(number);
  if (found == types.end())
    throw std::runtime_error(concat("it has elements of Gmsh's type ", number,
                                    ", which is none of first or second order. Mesh it with "
                                    "-order 1 or -order 2"));
  return found->second;
}

/// Reads a file section by section. Format 2 gives each element one physical group, and repeats the
/// element for each further one. Format 4 lists the elements in blocks, one for each geometric
/// entity, and gives the groups to the entities.
class GmshReader
{
public:
  GmshReader(std::string_view bytes, int dim) : in_(bytes), mesh_(dim) {}

  Mesh read() &&
  {
    const std::string_view first = in_.peek();
    if (first == "$NOD")
      throw std::runtime_error("it has Gmsh's format 1. Save it in format 2.2 or 4.1");
    if (first.substr(0, 1) != "$")
      throw std::runtime_error("it is no Gmsh file: it does not begin with $MeshFormat");
    while (!in_.at_end()) {
      // Gmsh too passes over what stands between the sections.
      if (const std::string_view word = in_.word(); word[0] == '$')
        read_section(std::string(word.substr(1)));
    }
    if (!has_elements_)
      throw std::runtime_error("it is truncated, or holds no mesh: it lacks $Elements");
    return std::move(mesh_);
  }

private:
  enum class Version
  {
    unknown,
    v2,
    v4_0,
    v4_1
  };

  void read_section(const std::string &name)
  {
    // If the section's end is there, no later complaint can be due to a truncation.
    Scanner behind = in_;
    behind.skip_past("$End" + name);
    in_.line();
    if (name == "MeshFormat")
      read_format();
    else if (name == "PhysicalNames")
      read_names();
    else if (name == "Entities" || name == "PartitionedEntities")
      read_entities(name != "Entities");
    else if (name == "Nodes" || name == "ParametricNodes")
      version() == Version::v2 ? read_node_list(name != "Nodes") : read_node_blocks();
    else if (name == "Elements")
      version() == Version::v2 ? read_element_list() : read_element_blocks();
    else {
      in_ = behind;
      return;
    }
    has_elements_ = has_elements_ || name == "Elements";
    in_.expect("$End" + name);
  }

  Version version() const
  {
    if (version_ == Version::unknown)
      throw std::runtime_error("it lacks $MeshFormat. Save it in Gmsh's format 2.2 or 4.1");
    return version_;
  }

  void read_format()
  {
    const double number = in_.number();
    if (!(number >= 2 && number < 3) && number != 4 && number != 4.1)
      throw std::runtime_error(
          concat("it has Gmsh's format ", number, ". Save it in format 2.2 or 4.1"));
    version_ = number < 3 ? Version::v2 : number == 4 ? Version::v4_0 : Version::v4_1;
    is_binary_ = in_.integer() != 0;
    has_short_sizes_ = in_.integer() == 4;
    if (is_binary_) {
      in_.line();
      const bool reads_as_one = in_.binary<std::int32_t>(ByteOrder::little) == 1;
      order_ = reads_as_one ? ByteOrder::little : ByteOrder::big;
    }
  }

  void read_names()
  {
    for (std::size_t left = in_.count(); left > 0; --left) {
      // Format 2.0 does not give the dimension of a group.
      const std::int64_t first = in_.integer();
      const bool has_dimension = as_integer(in_.peek()).has_value();
      const std::int64_t tag = has_dimension ? in_.integer() : first;
      std::string_view name = stripped(in_.line());
      if (name.size() >= 2 && name.front() == '"' && name.back() == '"')
        name = name.substr(1, name.size() - 2);
      if (!name.empty() && (!has_dimension || first == mesh_.dimension()))
        mesh_.label_names.emplace(name, tag);
    }
  }

  void read_entities(bool partitioned)
  {
    if (partitioned) {
      size(); // the number of partitions
      for (std::size_t ghosts = size(); ghosts > 0; --ghosts)
        skip_integers(2);
    }
    const std::array<std::size_t, 4> counts{size(), size(), size(), size()};
    for (int dim = 0; dim < 4; ++dim)
      for (std::size_t left = counts[dim]; left > 0; --left)
        read_entity(dim, partitioned);
  }

  void read_entity(int dim, bool partitioned)
  {
    const std::int64_t tag = integer();
    if (partitioned) {
      skip_integers(2); // the entity of which this is a piece
      skip_integers(size());
    }
    skip_reals(dim == 0 && version() == Version::v4_1 ? 3 : 6); // its place, or the box around it
    std::vector<std::int64_t> physicals;
    for (std::size_t left = size(); left > 0; --left)
      physicals.push_back(physical_tag());
    if (dim > 0)
      skip_integers(size()); // the entities that bound it
    if (dim == mesh_.dimension())
      physicals_of_entity_[tag] = physicals;
  }

  void read_node_list(bool parametric)
  {
    for (std::size_t left = count_on_its_line(); left > 0; --left) {
      read_node(integer());
      if (parametric) {
        const std::int64_t dim = integer();
        skip_integers(1);
        skip_reals(dim < 3 ? dim : 0);
      }
    }
  }

  void read_node_blocks()
  {
    for (std::size_t blocks = count_of_blocks(); blocks > 0; --blocks) {
      const std::int64_t dim = block_entity().dimension;
      const std::int64_t n_parameters = integer() != 0 ? dim : 0;
      const std::size_t count = size();
      std::vector<std::int64_t> tags;
      while (version_ == Version::v4_1 && tags.size() < count)
        tags.push_back(tag());
      for (std::size_t i = 0; i < count; ++i) {
        read_node(tags.empty() ? tag() : tags[i]);
        skip_reals(n_parameters);
      }
    }
  }

  void read_node(std::int64_t number)
  {
    node_numbers_.add(number, mesh_.add_node({real(), real(), real()}));
  }

  void read_element_list()
  {
    for (std::size_t left = count_on_its_line(); left > 0;) {
      if (!is_binary_) {
        const std::int64_t number = integer();
        const CellType &type = gmsh_type_numbered(integer());
        read_tagged_element(number, type, integer());
        --left;
        continue;
      }
      const CellType &type = gmsh_type_numbered(integer());
      std::int64_t alike = integer();
      const std::int64_t n_tags = integer();
      for (; alike > 0 && left > 0; --alike, --left)
        read_tagged_element(integer(), type, n_tags);
    }
  }

  void read_tagged_element(std::int64_t number, const CellType &type, std::int64_t n_tags)
  {
    const std::int64_t label = n_tags > 0 ? physical_tag() : 0;
    skip_integers(n_tags > 0 ? n_tags - 1 : 0);
    read_element(number, type, label);
  }

  void read_element_blocks()
  {
    for (std::size_t blocks = count_of_blocks(); blocks > 0; --blocks) {
      const std::vector<std::int64_t> &physicals = physicals_of_entity_[block_entity().tag];
      const CellType &type = gmsh_type_numbered(integer());
      std::vector<std::uint32_t> cells;
      for (std::size_t left = size(); left > 0; --left)
        if (const auto cell = read_element(tag(), type, physicals.empty() ? 0 : physicals[0]))
          cells.push_back(*cell);
      for (std::size_t k = 1; k < physicals.size(); ++k) {
        std::vector<std::uint32_t> &group = mesh_.groups[std::to_string(physicals[k])];
        group.insert(group.end(), cells.begin(), cells.end());
      }
    }
  }

  std::optional<std::uint32_t> read_element(std::int64_t number, const CellType &type,
                                            std::int64_t label)
  {
    nodes_.resize(type.n_nodes);
    for (std::uint32_t &node : nodes_)
      node = node_of_element(node_numbers_, tag(), number);
    return mesh_.add_cell(type, nodes_, label);
  }

  /// Format 2 writes the count of a section as text even in a binary file.
  std::size_t count_on_its_line()
  {
    const std::size_t count = in_.count();
    if (count > in_.bytes_left())
      throw std::runtime_error(concat("line ", in_.line_number(), " announces ", count,
                                      " entries, which is more than the file can hold"));
    if (is_binary_)
      in_.line();
    return count;
  }

  std::size_t count_of_blocks()
  {
    const std::size_t count = size();
    size(); // the number of entries in all blocks
    if (version_ == Version::v4_1) {
      size(); // their least tag
      size(); // their greatest tag
    }
    return count;
  }

  struct Entity
  {
    std::int64_t dimension;
    std::int64_t tag;
  };

  Entity block_entity()
  {
    const std::int64_t first = integer();
    const std::int64_t second = integer();
    return version_ == Version::v4_1 ? Entity{first, second} : Entity{second, first};
  }

  /// The sign of a physical tag only says which way the entity faces.
  std::int64_t physical_tag()
  {
    return std::abs(std::max(integer(), -std::numeric_limits<std::int64_t>::max()));
  }

  /// The number of a node or an element, whose binary type depends on the version.
  std::int64_t tag()
  {
    return is_binary_ && version_ == Version::v4_1 ? static_cast<std::int64_t>(size()) : integer();
  }

  std::int64_t integer() { return is_binary_ ? in_.binary<std::int32_t>(order_) : in_.integer(); }
  double real() { return is_binary_ ? in_.binary<double>(order_) : in_.number(); }

  std::size_t size()
  {
    if (!is_binary_)
      return in_.count();
    return has_short_sizes_ ? in_.binary<std::uint32_t>(order_) : in_.binary<std::uint64_t>(order_);
  }

  void skip_integers(std::size_t count)
  {
    for (; count > 0; --count)
      integer();
  }

  void skip_reals(std::int64_t count)
  {
    // The box around an empty entity has numbers that are out of range, so none is parsed.
    for (; count > 0; --count)
      if (const std::string_view skipped = is_binary_ ? in_.bytes(sizeof(double)) : in_.word();
          skipped.empty())
        in_.fail(skipped, "a number");
  }

  Scanner in_;
  Mesh mesh_;
  Version version_ = Version::unknown;
  bool is_binary_ = false;
  bool has_short_sizes_ = false;
  ByteOrder order_ = ByteOrder::little;
  bool has_elements_ = false;
  Numbering node_numbers_;
  /// The physical groups of the entities that have the body's dimension.
  std::map<std::int64_t, std::vector<std::int64_t>> physicals_of_entity_;
  /// The nodes of the element that is being read.
  std::vector<std::uint32_t> nodes_;
};
} // namespace

Mesh read_gmsh(std::string_view bytes, int dim)
{
  return GmshReader(bytes, dim).read();
}
} // namespace perideal

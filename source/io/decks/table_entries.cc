#include "io/decks/table_entries.h"

#include "base/text.h"
#include "geometry/file_bytes.h"
#include "io/decks/curve_file.h"

namespace perideal
{
namespace
{
struct NamedTable
{
  std::string name;
};

std::array<std::string, 2> parse_columns(const std::string &text)
{
  // A semicolon may separate headings that have commas in them.
  const std::vector<std::string> parts = split(text, split(text, ';').size() == 2 ? ';' : ',');
  const auto is_no_column = [](const std::string &part) {
    return part.find_first_not_of('0') == std::string::npos;
  };
  if (parts.size() != 2 || std::any_of(parts.begin(), parts.end(), is_no_column))
    throw ExpressionError("'" + excerpt(text) +
                          "' is not two columns. Give each by its number from 1, or by its "
                          "heading: 1, Force");
  return {parts[0], parts[1]};
}

void add_table(const Section &section, const std::string &name, Constants &constants)
{
  using Mark = CurveFormat::DecimalMark;
  std::string file;
  CurveFormat format;
  // A checkpoint holds a checksum of the curve, so the file may move but not change.
  const std::string file_key = section.add(
      entry::file(
          "File", file,
          "A CSV file, as a spreadsheet or a test machine saves it. Any expression may then "
          "call the table by the name of this subsection, as in NAME(t). It is linear "
          "between the rows, and constant beyond them. The path is relative to the deck.")
          .required()
          .may_change_on_resume());
  Entry columns = entry::text(
      "Columns", "column, column", format.columns[0] + ", " + format.columns[1],
      [&](const std::string &text, const EntryScope &) { format.columns = parse_columns(text); },
      "The column of the argument, which must rise, and that of the value. Each is given by its "
      "number from 1, or by its heading.");
  columns.declaration.default_value = columns.value;
  section.add(columns);
  section.add(entry::choice(
      "Decimal mark", format.decimal_mark,
      {{"auto", Mark::automatic}, {"point", Mark::point}, {"comma", Mark::comma}},
      "It is needed only if all numbers of the file can be read in two ways, like 1,250."));
  if (!section.is_reading())
    return;

  try {
    check_table_name(name);
  } catch (const ExpressionError &error) {
    section.fail("", error.what());
  }
  try {
    constants.tables[name] = std::make_shared<Curve>(parse_curve_file(bytes_of(file), format));
  } catch (const std::runtime_error &error) {
    section.fail(file_key, "cannot read " + file + ": " + error.what());
  }
}
} // namespace

void table_entries(const Section &deck, Constants &constants)
{
  std::vector<NamedTable> tables;
  deck.subsection("Tables").for_each_named(tables,
                                           [&](const Section &section, const NamedTable &table) {
                                             add_table(section, table.name, constants);
                                           });
}
} // namespace perideal

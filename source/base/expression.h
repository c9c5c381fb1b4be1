#pragma once

#include <perideal/base/function.h>

#include <functional>
#include <map>
#include <stdexcept>
#include <string>

namespace perideal
{
/// Named numbers that an expression may use.
using Constants = std::map<std::string, double>;

/// Says what is wrong with an expression, and how to mend it.
class ExpressionError : public std::runtime_error
{
public:
  using std::runtime_error::runtime_error;
};

/// The value of a muParser expression without variables. It is finite.
double parse_number(const std::string &text, const Constants &constants);

/// A muParser expression in x, y and, in 3D, z; and in t if `with_time`.
Function parse_function(const std::string &text, const Constants &constants, int dim,
                        bool with_time);

/// A muParser expression in one variable.
std::function<double(double)> parse_curve(const std::string &text, const Constants &constants,
                                          const std::string &variable);

/// Reads "name = value, …". A value may use the names before it.
Constants parse_constants(const std::string &text);

/// If `changes` defines only some of the constants of `text`, the others stay. Else it stands
/// alone.
std::string with_changed_constants(const std::string &text, const std::string &changes);
} // namespace perideal

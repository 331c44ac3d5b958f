#pragma once

#include "expression/syntax.hpp"
#include "file/tables.hpp"
#include "graph/graph.hpp"

#include <bvplab/internal/problem_notes.hpp>
#include <bvplab/outcome.hpp>

namespace bvplab {

/// One expression of a file, with its place.
struct FileEntry {
    std::string where;  ///< "file:line", or the setting that gave it.
    std::string key{};
    std::string text{};
    Syntax syntax{};
    bool is_named = false;  ///< It stands in a table as key = text.

    /// If it is named, with a mark under the name.
    [[nodiscard]] InputError error(const std::string& cause) const;
    /// With the expression, and a mark under the place.
    [[nodiscard]] InputError error(Place place, const std::string& cause) const;
    [[nodiscard]] InputError marked_error(const std::string& cause) const { return error(syntax.place, cause); }

    /// Calls `action`, and gives this entry's place to the mistakes that it finds.
    template <class Action>
    auto blame(const Action& action) const {  // NOLINT(misc-no-recursion)
        try {
            return action();
        } catch (const ExpressionError& mistake) {
            throw error(mistake.place(), mistake.what());
        } catch (const GraphError& mistake) {
            throw marked_error(mistake.what());
        }
    }
};

/// A problem file with its settings applied and its expressions parsed. Names are not yet looked up.
struct Source {
    ProblemHeading heading;
    Vocabulary vocabulary;
    std::string eigenvalue;
    bool is_changed = false;  ///< By a setting, so that the reference values no longer hold.
    std::vector<FileEntry> interval, equations, conditions, parameters, definitions, unknowns, guess, exact,
        manufactured;
    std::vector<FileEntry> algebraic, outputs;
    std::vector<Table> tables;
    std::vector<FileEntry> reference_keys, reference_values;
    std::string conditions_where;
};

Source read_source(std::string_view contents, const std::string& origin, const ReadOptions& options);

}  // namespace bvplab

#pragma once

#include "analysis.hpp"
#include "document.hpp"

#include <reports/report.hpp>

namespace reports {

/// The tables that a paper would print, and the figures of them.
struct Paper {
    Section section;
    std::vector<File> files;  ///< In the folder tables/.
    /// It is about a few problems, so that its tables are what the reader has come for.
    bool is_focused = false;
    std::vector<Figure> figures{};
};

Paper make_paper(const Analysis& analysis);

}  // namespace reports

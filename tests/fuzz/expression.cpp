// Whatever parses, and holds only known names, must print as text that parses to the same.
#include "expression/syntax.hpp"
#include "file/function_names.hpp"

#include <algorithm>
#include <cstdint>
#include <cstdlib>

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    const bvplab::Vocabulary vocabulary{"x", {"a", "β", "d", "dx", "h", "Tinf"}, {"y", "k", "T"}};
    const auto is_known = [&](const bvplab::Syntax* name) { return vocabulary.defines(name->text); };
    for (const auto context : {bvplab::Context::equation, bvplab::Context::condition}) {
        std::string printed;
        try {
            const bvplab::Syntax syntax =
                parse_expression({reinterpret_cast<const char*>(data), size}, vocabulary, context);
            to_mathml(syntax);
            printed = to_text(syntax);
            if (!std::ranges::all_of(names_in(syntax), is_known)) continue;
        } catch (const bvplab::ExpressionError&) {
            continue;
        }
        // Printing may add brackets, which count towards the limit on nesting.
        if (size < 90 && to_text(parse_expression(printed, vocabulary, context)) != printed) std::abort();
    }
    return 0;
}

// A study file is refused with an InputError, or gives a request.
#include "study/request.hpp"

#include <bvplab/outcome.hpp>

#include <cstdint>

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    try {
        const harness::Request request =
            harness::parse_study({reinterpret_cast<const char*>(data), size}, "study.toml");
        harness::combinations(request.parameters);
    } catch (const bvplab::InputError&) {
        return 0;
    }
    return 0;
}

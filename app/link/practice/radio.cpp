#include "app/link/practice/radio.h"

namespace transect::practice {

void Radio::send(std::string message) {
    const BoatFaults& faults = hull_.faults;
    if (faults.silent || random_.uniform() < faults.loss) return;
    if (random_.uniform() < faults.damage) message[random_.below(message.size())] ^= 0x04;
    double arrival_s = hull_.time_s + faults.delay_s + random_.uniform(0, faults.jitter_s);
    if (keeps_order_ && !on_the_way_.empty())
        arrival_s = std::max(arrival_s, on_the_way_.rbegin()->first);
    on_the_way_.emplace(arrival_s, std::move(message));
}

std::vector<std::string> Radio::receive() {
    std::vector<std::string> arrived;
    while (!on_the_way_.empty() && on_the_way_.begin()->first <= hull_.time_s)
        arrived.push_back(std::move(on_the_way_.extract(on_the_way_.begin()).mapped()));
    return arrived;
}

}  // namespace transect::practice

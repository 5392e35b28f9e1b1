package style

import (
	"testing"
)

func TestNumbers(t *testing.T) {
	for want, got := range map[string]string{
		"−0.25": Number(-0.25, 3), "1200": Number(1234, 2), "10⁻⁹": Number(1e-9, 3), "−2.5×10¹²": Number(-2.5e12, 3),
		"E = −25953.88": EnergyText(-25953.8836), "E = 0.001235": EnergyText(0.0012346), "0.020 s": TimeText(2e7), "125 s": TimeText(125e9),
	} {
		if got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

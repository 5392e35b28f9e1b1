package factorgraph

import "testing"

func FuzzEvidence(f *testing.F) {
	for _, seed := range []string{"2 0 1 2 0\n", "1\n2 0 1 2 0\n"} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		if observed, _, err := readEvidence(data, []int{2, 2, 2}); err == nil {
			for p, label := range observed {
				if p < 0 || p > 2 || label < 0 || label > 1 {
					t.Fatalf("variable %d is observed as %d", p, label)
				}
			}
		}
	})
}

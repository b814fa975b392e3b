package selfcal_test

import (
	"errors"
	"fmt"
	"log"

	"github.com/proxystep/proxystep/internal/testkit/multiview"
	"github.com/proxystep/proxystep/vision/selfcal"
)

func ExampleCalibrator_Calibrate() {
	// Four cameras that look at one point, known up to a projective transformation.
	scene := multiview.New(1, multiview.Config{Views: 4, Arc: 3, Focal: 1500})
	cameras := multiview.Disguise(1, scene.Cameras, 100)

	calibrator, err := selfcal.New(selfcal.Options{Width: 1280, Height: 960})
	if err != nil {
		log.Fatal(err)
	}
	result, err := calibrator.Calibrate(cameras) // a [][3][4]float64
	if err != nil {
		log.Fatal(err)
	}
	for _, camera := range result.Cameras {
		fmt.Printf("f = %.1f px\n", camera.Focal())
	}
	// Output:
	// f = 1500.0 px
	// f = 1500.0 px
	// f = 1500.0 px
	// f = 1500.0 px
}

func ExampleCalibrator_Reconstruct() {
	// 50 points in 7 views, with half a pixel of noise and one bad track.
	scene := multiview.New(1, multiview.Config{ImageNoise: 0.5, BadTracks: 1})
	observations := multiview.Tracks[selfcal.Observation](scene)
	calibrator, err := selfcal.New(selfcal.Options{Width: 1280, Height: 960})
	if err != nil {
		log.Fatal(err)
	}

	metric, err := calibrator.Reconstruct(observations) // each is {Point, View, X, Y}
	if errors.Is(err, selfcal.ErrAmbiguous) {
		log.Fatal("take more views, and turn the camera between them")
	} else if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%d points, mean error %.1f px\n", len(metric.Points), metric.ReprojectionError)
	fmt.Println("outliers:", metric.Outliers)
	// Output:
	// 50 points, mean error 0.5 px
	// outliers: [0 2 4 6]
}

mod conjectures;
mod definedness;
mod layers;
mod obligations;
mod spared;
mod static_checks;
mod two_readings;
mod well_definedness;

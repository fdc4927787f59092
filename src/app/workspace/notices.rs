//! The successes and failures that are waiting to be shown to the user.

#[derive(Default)]
pub struct Notices {
    /// Shown until the user dismisses them.
    pub failures: Vec<String>,
    /// A short-lived message, and the time at which it expires. That is set when it is first shown.
    pub toast: Option<(String, Option<f64>)>,
    /// Those already reported. They would otherwise come again with every change of a setting.
    preference_failures: Vec<String>,
}

impl Notices {
    pub fn inform(&mut self, toast: String) {
        self.toast = Some((toast, None));
    }

    pub fn fail(&mut self, why: String) {
        self.failures.push(why);
    }

    /// Reports, once, that the file of settings or recent sources cannot be read or written.
    pub fn fail_preferences(&mut self, why: String) {
        if !self.preference_failures.contains(&why) {
            self.fail(format!("{why}. It is left as it is, so changes last only until you quit."));
            self.preference_failures.push(why);
        }
    }
}
